// A Sherpa 3 plugin for every massless QCD process of n partons: trees, and the correlations that
// Sherpa's dipoles need. Compile it once for each n, with -DMODULE=partons_n5_nc3 or the like.
#include <cmath>
#include <type_traits>
#include <utility>

#include "ATOOLS/Org/Exception.H"
#include "ATOOLS/Org/Message.H"
#include "ATOOLS/Org/Scoped_Settings.H"
#include "PHASIC++/Process/Color_Correlated_ME2.H"
#include "PHASIC++/Process/External_ME_Args.H"
#include "PHASIC++/Process/Spin_Color_Correlated_ME2.H"
#include "PHASIC++/Process/Tree_ME2_Base.H"

#define QUOTED(text) #text
#define HEADER(module) QUOTED(module.hpp)
#include HEADER(MODULE)

// Inside the module's namespace, so that plugins for several n can be loaded together.
namespace gluonplet::MODULE {

using ATOOLS::Vec4D_Vector;
using Request = PHASIC::External_ME_Args;

// Nothing is averaged: Sherpa itself divides by the initial states and the symmetry factor.
class Channel {
public:
    explicit Channel(const Request &request) {
        const ATOOLS::Flavour_Vector flavours = request.Flavours();
        for (int leg = 0; leg < n; leg++) codes_[leg] = static_cast<long>(flavours[leg]);
    }

    static bool answers(const Request &request) {
        if (!request.m_source.empty() && request.m_source != "Gluonplet") return false;
        if (request.m_inflavs.size() != 2 || request.m_outflavs.size() != n - 2) return false;
        const std::vector<double> &orders = request.m_orders;  // QCD first; -1 leaves one open
        for (size_t kind = 0; kind < orders.size(); kind++)
            if (orders[kind] >= 0 && orders[kind] != (kind == 0 ? n - 2 : 0)) return false;
        for (const ATOOLS::Flavour &flavour : request.Flavours())
            if (flavour.IsMassive()) return false;
        if (ATOOLS::Settings::GetMainSettings()["N_COLOR"].SetDefault(3).Get<int>() != nc) return false;
        try {
            return Channel(request).select<Process>() != nullptr;
        } catch (const Error &) {
            return false;
        }
    }

protected:
    static Momenta converted(const Vec4D_Vector &momenta) {
        Momenta p;
        for (int leg = 0; leg < n; leg++)
            for (int mu = 0; mu < 4; mu++) p[leg][mu] = momenta[leg][mu];
        return p;
    }

    template <class Function> auto compute(double alpha_s, Function function) const {
        try {
            Process &process = *select<Process>();
            process.options.gs = std::sqrt(4 * M_PI * alpha_s);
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
        static bool announced = false;
        if (!std::exchange(announced, true)) msg_Out() << "gluonplet computes " << n << " partons\n";
    }

    double Calc(const Vec4D_Vector &p) override {
        return compute(AlphaQCD(), [&](Process &process) { return process.m2(converted(p)); });
    }

    int OrderQCD(const int &) const override { return n - 2; }
    int OrderEW(const int &) const override { return 0; }
};

inline double casimir(const ATOOLS::Flavour &flavour) { return flavour.IsGluon() ? nc : (nc * nc - 1) / (2.0 * nc); }

// For the integrated dipoles.
class ColourCorrelated : public PHASIC::Color_Correlated_ME2, public Channel {
public:
    explicit ColourCorrelated(const Request &request)
        : Color_Correlated_ME2(request), Channel(request), first_casimir_(casimir(request.m_inflavs[0])) {}

    void Calc(const Vec4D_Vector &p) override {
        values_ = compute(AlphaQCD(), [&](Process &process) { return process.colour_correlated(converted(p)); });
    }

    double GetValue(const size_t &i, const size_t &j) const override { return values_[i][j]; }
    double GetBorn2() const override { return values_[0][0] / first_casimir_; }

private:
    double first_casimir_;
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
        return compute(AlphaQCD(), row)[k];
    }

    double CalcSpinCorrelator(const Vec4D_Vector &p, const ATOOLS::Vec4D &v, const size_t &i,
                              const size_t &k) const override {
        Momenta vectors{};
        for (int mu = 0; mu < 4; mu++) vectors[i][mu] = v[mu];
        const auto row = [&](Process &process) { return process.spin_correlated(converted(p), vectors)[i]; };
        return -compute(AlphaQCD(), row)[k];
    }
};

}  // namespace gluonplet::MODULE

namespace own = gluonplet::MODULE;

// Sherpa asks in the reverse order of these names, so its own "1XS_..." come later.
#define TAG HEADER(MODULE)
#define ANSWER(Base, Class)                                                                                  \
    PHASIC::Base *ATOOLS::Getter<PHASIC::Base, own::Request, Class>::operator()(const own::Request &request) \
        const {                                                                                              \
        return own::Channel::answers(request) ? new Class(request) : nullptr;                                \
    }

DECLARE_TREEME2_GETTER(own::Tree, TAG)
ANSWER(Tree_ME2_Base, own::Tree)
DECLARE_COLORCORRELATEDME2_GETTER(own::ColourCorrelated, TAG)
ANSWER(Color_Correlated_ME2, own::ColourCorrelated)
DECLARE_SPINCOLORCORRELATEDME2_GETTER(own::SpinCorrelated, TAG)
ANSWER(Spin_Color_Correlated_ME2, own::SpinCorrelated)
