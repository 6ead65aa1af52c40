// A Sherpa 3 plugin for every process of a folder: trees, and the correlations that Sherpa's
// dipoles need. Compile it once for each folder, with -DMODULE=partons_n5_nc3 or the like.
#include <cmath>
#include <numeric>
#include <set>
#include <type_traits>

#include "ATOOLS/Org/Exception.H"
#include "ATOOLS/Org/Message.H"
#include "PHASIC++/Process/Color_Correlated_ME2.H"
#include "PHASIC++/Process/External_ME_Args.H"
#include "PHASIC++/Process/Spin_Color_Correlated_ME2.H"
#include "PHASIC++/Process/Tree_ME2_Base.H"
#include "model.hpp"

#define QUOTED(text) #text
#define HEADER(module) QUOTED(module.hpp)
#include HEADER(MODULE)

// Inside the module's namespace, so that plugins for several folders can be loaded together.
namespace gluonplet::MODULE {

using ATOOLS::Vec4D_Vector;
using model::Kind;
using model::Request;

constexpr Kind kind = model::kind_of<Options>;
constexpr int order_ew = kind == Kind::leptons ? 2 : 0, order_qcd = n - 2 - order_ew;
constexpr int too_many_lines = 15;  // a status, the same in every folder

// Sherpa asks for each channel, and several times.
inline void say_once(const std::string &text) {
    static std::set<std::string> said;
    if (said.insert(text).second) msg_Out() << "gluonplet " << text << std::endl;
}

inline bool decline(const std::string &cause) {
    say_once("declines channels of " + std::to_string(n) + " legs: " + cause);
    return false;
}

// QCD comes first, and -1 leaves an order open.
inline bool has_order(const std::vector<double> &orders) {
    for (size_t i = 0; i < orders.size(); i++)
        if (orders[i] >= 0 && orders[i] != (i == 0 ? order_qcd : i == 1 ? order_ew : 0)) return false;
    return true;
}

// Nothing is averaged: Sherpa itself divides by the initial states and the symmetry factor.
class Channel {
public:
    explicit Channel(const Request &request) {
        const ATOOLS::Flavour_Vector flavours = request.Flavours();
        for (int leg = 0; leg < n; leg++) codes_[leg] = static_cast<long>(flavours[leg]);
    }

    // Silent about channels that do not exist, or belong to another folder.
    static bool answers(const Request &request) {
        if (!request.m_source.empty() && request.m_source != "Gluonplet") return false;
        if (request.m_inflavs.size() != 2 || request.m_outflavs.size() != n - 2) return false;
        try {
            if (!Channel(request).select<Process>()) return false;
        } catch (const Error &error) {
            return error.status() == too_many_lines && decline(error.what());
        }
        if (!has_order(request.m_orders)) {
            // In search of clusterings, Sherpa also asks for fewer couplings than any tree has.
            if (std::accumulate(request.m_orders.begin(), request.m_orders.end(), 0.0) < n - 2) return false;
            return decline("the order is not QCD: " + std::to_string(order_qcd) + ", EW: " + std::to_string(order_ew));
        }
        const std::string objection = model::objection(request, kind, nc);
        return objection.empty() ? !model::lacks_ckm_element(request) : decline(objection);
    }

protected:
    static Momenta converted(const Vec4D_Vector &momenta) {
        Momenta p;
        for (int leg = 0; leg < n; leg++)
            for (int mu = 0; mu < 4; mu++) p[leg][mu] = momenta[leg][mu];
        return p;
    }

    template <class Couplings, class Function> auto compute(const Couplings &couplings, Function function) const {
        try {
            Process &process = *select<Process>();
            static const Options of_model = model::options<Options>();
            process.options = model::with_couplings(of_model, couplings);
            return function(process);
        } catch (const Error &error) {
            THROW(fatal_error, error.what());
        }
    }

private:
    std::array<int, n> codes_;

    // Sherpa makes thousands of dipoles and has one thread, so all share a workspace.
    template <class Shared> Shared *select() const {
        if constexpr (std::is_default_constructible_v<Shared>) {  // a folder of gluons
            static Shared process;
            for (int code : codes_)
                if (code != kf_gluon) return nullptr;
            return &process;
        } else {
            static Shared process(codes_);
            process.set_channel(codes_);
            return &process;
        }
    }
};

class Tree : public PHASIC::Tree_ME2_Base, public Channel {
public:
    explicit Tree(const Request &request) : Tree_ME2_Base(request), Channel(request) {
        const char *pair = kind == Kind::leptons ? " and a lepton pair" : kind == Kind::top ? " and a top pair" : "";
        say_once("computes " + std::to_string(*pair ? n - 2 : n) + " partons" + pair);
    }

    double Calc(const Vec4D_Vector &p) override {
        return compute(*this, [&](Process &process) { return process.m2(converted(p)); });
    }

    int OrderQCD(const int &) const override { return order_qcd; }
    int OrderEW(const int &) const override { return order_ew; }
};

inline double casimir(const ATOOLS::Flavour &flavour) { return flavour.IsGluon() ? nc : (nc * nc - 1) / (2.0 * nc); }

inline bool has_dipoles(const Request &request) {
    if (!Channel::answers(request)) return false;
    return kind != Kind::top || decline("Sherpa's external dipoles are massless, so tops have no NLO");
}

// For the integrated dipoles.
class ColourCorrelated : public PHASIC::Color_Correlated_ME2, public Channel {
public:
    explicit ColourCorrelated(const Request &request) : Color_Correlated_ME2(request), Channel(request) {
        const ATOOLS::Flavour_Vector flavours = request.Flavours();
        while (!flavours[parton_].Strong()) parton_++;
        casimir_ = casimir(flavours[parton_]);
    }

    void Calc(const Vec4D_Vector &p) override {
        values_ = compute(*this, [&](Process &process) { return process.colour_correlated(converted(p)); });
    }

    double GetValue(const size_t &i, const size_t &j) const override { return values_[i][j]; }
    double GetBorn2() const override { return values_[parton_][parton_] / casimir_; }

private:
    size_t parton_ = 0;  // the first leg with colour
    double casimir_;
    Correlations values_{};
};

// For the real emission minus dipoles. Sherpa wants the spin term over v^2, not -v^2. Whatever its
// header says, it divides by the emitter's Casimir itself.
class SpinCorrelated : public PHASIC::Spin_Color_Correlated_ME2, public Channel {
public:
    explicit SpinCorrelated(const Request &request)
        : Spin_Color_Correlated_ME2(request), Channel(request) {}

    double CalcColorCorrelator(const Vec4D_Vector &p, const size_t &i, const size_t &k) const override {
        const auto row = [&](Process &process) { return process.colour_correlated(converted(p))[i]; };
        return compute(*this, row)[k];
    }

    double CalcSpinCorrelator(const Vec4D_Vector &p, const ATOOLS::Vec4D &v, const size_t &i,
                              const size_t &k) const override {
        Momenta vectors{};
        for (int mu = 0; mu < 4; mu++) vectors[i][mu] = v[mu];
        const auto row = [&](Process &process) { return process.spin_correlated(converted(p), vectors)[i]; };
        return -compute(*this, row)[k];
    }
};

}  // namespace gluonplet::MODULE

namespace own = gluonplet::MODULE;

// Sherpa asks in the reverse order of these names, so its own "1XS_..." come later.
#define TAG HEADER(MODULE)
#define ANSWER(Base, Class, answers)                                                                         \
    PHASIC::Base *ATOOLS::Getter<PHASIC::Base, own::Request, Class>::operator()(const own::Request &request) \
        const {                                                                                              \
        return answers(request) ? new Class(request) : nullptr;                                              \
    }

DECLARE_TREEME2_GETTER(own::Tree, TAG)
ANSWER(Tree_ME2_Base, own::Tree, own::Channel::answers)
DECLARE_COLORCORRELATEDME2_GETTER(own::ColourCorrelated, TAG)
ANSWER(Color_Correlated_ME2, own::ColourCorrelated, own::has_dipoles)
DECLARE_SPINCOLORCORRELATEDME2_GETTER(own::SpinCorrelated, TAG)
ANSWER(Spin_Color_Correlated_ME2, own::SpinCorrelated, own::has_dipoles)
