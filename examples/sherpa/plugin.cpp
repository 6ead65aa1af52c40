// A Sherpa 3 plugin for gg -> (n-2) g. Compile it with -DMODULE=gluons_n6_nc3, or any other n.
#include <cmath>

#include "ATOOLS/Org/Exception.H"
#include "PHASIC++/Process/External_ME_Args.H"
#include "PHASIC++/Process/Tree_ME2_Base.H"

#define QUOTED(text) #text
#define HEADER(module) QUOTED(module.hpp)
#include HEADER(MODULE)

// Inside the module's namespace, so that plugins for several n can be loaded together.
namespace gluonplet::MODULE {

class SherpaTree : public PHASIC::Tree_ME2_Base {
public:
    using Tree_ME2_Base::Tree_ME2_Base;

    // Sherpa itself averages over the initial state and divides by the symmetry factor.
    double Calc(const ATOOLS::Vec4D_Vector &momenta) override {
        Momenta p;
        for (int gluon = 0; gluon < n; gluon++)
            for (int mu = 0; mu < 4; mu++) p[gluon][mu] = momenta[gluon][mu];
        process_.options.gs = std::sqrt(4 * M_PI * AlphaQCD());
        try {
            return process_.m2(p);
        } catch (const Error &error) {
            THROW(fatal_error, error.what());
        }
    }

    int OrderQCD(const int &) const override { return n - 2; }
    int OrderEW(const int &) const override { return 0; }

    static bool describes(const PHASIC::External_ME_Args &process) {
        if (process.m_inflavs.size() != 2 || process.m_outflavs.size() != n - 2) return false;
        for (const ATOOLS::Flavour &flavour : process.Flavours())
            if (!flavour.IsGluon()) return false;
        return process.m_orders.size() < 2 || process.m_orders[1] == 0;
    }

private:
    Process process_;
};

}  // namespace gluonplet::MODULE

using gluonplet::MODULE::SherpaTree;

DECLARE_TREEME2_GETTER(SherpaTree, HEADER(MODULE))

PHASIC::Tree_ME2_Base *
ATOOLS::Getter<PHASIC::Tree_ME2_Base, PHASIC::External_ME_Args, SherpaTree>::operator()(
    const PHASIC::External_ME_Args &process) const {
    return SherpaTree::describes(process) ? new SherpaTree(process) : nullptr;
}
