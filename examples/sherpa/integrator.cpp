// Phase space for Sherpa that needs no diagrams: INTEGRATOR: Gluonplet. Compile it once.
//
// Sherpa 3.0.3 gives a channel the incoming momenta in the laboratory frame. Its Rambo and VHAAG take
// them to be at rest together, so with protons their cross sections are wrong. These channels boost.
#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "ATOOLS/Math/Poincare.H"
#include "ATOOLS/Math/Random.H"
#include "PHASIC++/Channels/Channel_Elements.H"
#include "PHASIC++/Channels/Channel_Generator.H"
#include "PHASIC++/Channels/Multi_Channel.H"
#include "PHASIC++/Channels/Single_Channel.H"
#include "PHASIC++/Channels/Vegas.H"
#include "PHASIC++/Process/Process_Base.H"

namespace gluonplet::integrator {

using ATOOLS::Flavour;
using ATOOLS::sqr;
using ATOOLS::Vec4D;
using PHASIC::CE;
using PHASIC::Cut_Data;

using Legs = size_t;  // a bit for each, as in Sherpa

inline bool single(Legs legs) { return (legs & (legs - 1)) == 0; }
inline int leg_of(Legs legs) { return __builtin_ctzl(legs); }

// Groups of one or two legs leave a t-channel chain in turn, and each pair then decays.
class Chain : public PHASIC::Single_Channel {
public:
    // The legs `resonant` have the peak of `boson`. Other masses fall like a power.
    Chain(const ATOOLS::Flavour_Vector &flavours, const std::vector<Legs> &groups, Legs resonant, Flavour boson,
          const std::string &name)
        : Single_Channel(2, flavours.size() - 2, flavours.data()),
          all_(std::accumulate(groups.begin(), groups.end(), Legs{0})), resonant_(resonant), boson_(boson),
          grid_(3 * m_nout - 4, 50, name), random_(3 * m_nout - 4) {
        m_name = name;
        Legs rest = all_;
        for (Legs group : groups)
            if ((rest -= group)) splits_.push_back({group, rest, true});
        for (Legs group : groups)
            if (!single(group)) splits_.push_back({group & -group, group & (group - 1), false});
    }

    void GeneratePoint(Vec4D *p, Cut_Data *cuts) override {
        for (double &number : random_) number = ATOOLS::ran->Get();
        const double *random = grid_.GeneratePoint(random_.data());
        ATOOLS::Poincare frame(p[0] + p[1]);
        const Vec4D beam = frame * p[1];
        std::map<Legs, Vec4D> q{{all_, frame * (p[0] + p[1])}};
        for (const auto &[first, second, chained] : splits_) {
            const Vec4D total = q[first | second];
            const auto draw = [&](Legs legs, double other) {
                if (single(legs)) return least(legs, cuts);
                const double low = least(legs, cuts), high = most(total, other);
                return legs == resonant_ ? CE.MassivePropMomenta(boson_.Mass(), boson_.Width(), low, high, *random++)
                                         : CE.MasslessPropMomenta(mass_power, low, high, *random++);
            };
            const double s1 = draw(first, least(second, cuts)), s2 = draw(second, s1);
            if (chained)
                CE.TChannelMomenta(total - beam, beam, q[first], q[second], s1, s2, screening(first, cuts),
                                   angle_power, 1, -1, random[0], random[1]);
            else
                CE.Isotropic2Momenta(total, s1, s2, q[first], q[second], random[0], random[1]);
            random += 2;
        }
        for (size_t leg = 2; leg < 2 + m_nout; leg++) frame.BoostBack(p[leg] = q[Legs{1} << leg]);
    }

    // Retraces GeneratePoint, for a point of any channel.
    void GenerateWeight(Vec4D *p, Cut_Data *cuts) override {
        double *random = random_.data(), density = std::pow(2 * M_PI, random_.size());
        ATOOLS::Poincare frame(p[0] + p[1]);
        const Vec4D beam = frame * p[1];
        const auto sum = [&](Legs legs) {
            Vec4D q;
            for (; legs; legs &= legs - 1) q += p[leg_of(legs)];
            return frame * q;
        };
        for (const auto &[first, second, chained] : splits_) {
            const Vec4D q1 = sum(first), q2 = sum(second), total = q1 + q2;
            const auto weigh = [&](Legs legs, double s, double other) {
                if (single(legs)) return least(legs, cuts);
                const double low = least(legs, cuts), high = most(total, other);
                density *= legs == resonant_
                               ? CE.MassivePropWeight(boson_.Mass(), boson_.Width(), low, high, s, *random++)
                               : CE.MasslessPropWeight(mass_power, low, high, s, *random++);
                return s;
            };
            weigh(second, q2.Abs2(), weigh(first, q1.Abs2(), least(second, cuts)));
            density *= chained ? CE.TChannelWeight(total - beam, beam, q1, q2, screening(first, cuts), angle_power, 1,
                                                   -1, random[0], random[1])
                               : CE.Isotropic2Weight(q1, q2, random[0], random[1]);
            random += 2;
        }
        m_weight = density > 0 ? grid_.GenerateWeight(random_.data()) / density : 0;  // 0: not from this channel
    }

    // Tells the channels of the incoming energy about the peak, or about its threshold.
    void ISRInfo(int &type, double &mass, double &width) override {
        type = !resonant_ ? 0 : resonant_ == all_ ? 1 : 2;
        mass = boson_.Mass(), width = boson_.Width();
    }

    void AddPoint(double value) override {
        Single_Channel::AddPoint(value);
        if (m_weight > 0) grid_.AddPoint(value, random_.data());
    }
    void Optimize() override { grid_.Optimize(); }
    void EndOptimize() override { grid_.EndOptimize(); }
    void MPISync() override { grid_.MPISync(); }
    void WriteOut(std::string path) override { grid_.WriteOut(path); }
    void ReadIn(std::string path) override { grid_.ReadIn(path); }

private:
    struct Split {
        Legs first, second;
        bool chained;
    };

    static constexpr double mass_power = 0.75, angle_power = 0.9;  // below 1, to be integrable without cuts

    double least(Legs legs, Cut_Data *cuts) const { return single(legs) ? p_ms[leg_of(legs)] : cuts->Getscut(legs); }
    static double most(const Vec4D &total, double other) { return sqr(total.Mass() - std::sqrt(other)); }

    // A cut on pT keeps t from its pole, as an exchanged mass would.
    static double screening(Legs legs, Cut_Data *cuts) { return cuts->etmin[leg_of(legs)]; }

    Legs all_, resonant_;
    Flavour boson_;
    PHASIC::Vegas grid_;
    std::vector<double> random_;
    std::vector<Split> splits_;
};

// A chain for every order of the legs, with the leptons as a pair and at most one other pair.
class Chains : public PHASIC::Channel_Generator {
public:
    using Channel_Generator::Channel_Generator;

    int GenerateChannels() override {
        const ATOOLS::Flavour_Vector &flavours = p_proc->Flavours();
        if (p_proc->NIn() != 2 || p_proc->NOut() < 2) THROW(fatal_error, "Gluonplet integrates 2 -> 2 or more.");
        std::vector<Legs> groups, colourless;
        for (size_t leg = 2; leg < flavours.size(); leg++)
            (flavours[leg].Strong() ? groups : colourless).push_back(Legs{1} << leg);
        const size_t partons = groups.size();
        if (colourless.size() == 2) colourless = {leptons_ = colourless[0] | colourless[1]};
        groups.insert(groups.end(), colourless.begin(), colourless.end());
        add_orders(groups);
        for (size_t j = 0; j < partons; j++)
            for (size_t i = 0; i < j; i++) {
                std::vector<Legs> joined = groups;
                joined[i] |= joined[j];
                joined.erase(joined.begin() + j);
                add_orders(joined);
            }
        return 0;
    }

private:
    void add_orders(std::vector<Legs> groups) {
        std::sort(groups.begin(), groups.end());
        do {
            add(groups, 0, Flavour(kf_photon));
            // Both bosons, since a container of leptons does not tell which one it needs.
            for (const Flavour &boson : {Flavour(kf_Z), Flavour(kf_Wplus)})
                if (leptons_ && boson.Width() > 0) add(groups, leptons_, boson);
        } while (std::next_permutation(groups.begin(), groups.end()));
    }

    void add(const std::vector<Legs> &groups, Legs resonant, const Flavour &boson) {
        const std::string name = "Gluonplet_" + std::to_string(p_mc->Number());
        p_mc->Add(new Chain(p_proc->Flavours(), groups, resonant, boson, name));
    }

    Legs leptons_ = 0;
};

}  // namespace gluonplet::integrator

using gluonplet::integrator::Chains;
using PHASIC::Channel_Generator;
using Key = PHASIC::Channel_Generator_Key;

DECLARE_GETTER(Chains, "Gluonplet", Channel_Generator, Key);

Channel_Generator *ATOOLS::Getter<Channel_Generator, Key, Chains>::operator()(const Key &key) const {
    return new Chains(key);
}

void ATOOLS::Getter<Channel_Generator, Key, Chains>::PrintInfo(std::ostream &out, size_t) const {
    out << "t-channel chains, for any frame";
}
