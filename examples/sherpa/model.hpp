// Sherpa's model, as the plugin sees it: the parameters to take over, and what cannot be reproduced.
#pragma once

#include <algorithm>
#include <array>
#include <complex>
#include <string>

#include "ATOOLS/Org/Scoped_Settings.H"
#include "MODEL/Main/Model_Base.H"
#include "PHASIC++/Process/External_ME_Args.H"

namespace gluonplet::model {

using ATOOLS::Flavour;
using ATOOLS::Flavour_Vector;
using Request = PHASIC::External_ME_Args;

enum class Kind { partons, leptons, top };

// A folder's kind shows in the parameters that its options have.
template <class Options, class = void> constexpr Kind kind_of = Kind::partons;
template <class Options> constexpr Kind kind_of<Options, decltype(void(Options::parameters.mz))> = Kind::leptons;
template <class Options> constexpr Kind kind_of<Options, decltype(void(Options::parameters.mt))> = Kind::top;

// Sherpa's vertices take the down quark's family as the first index.
inline double ckm(int up, int down) {
    const std::string name = "CKM_" + std::to_string(down / 2) + "_" + std::to_string(up / 2 - 1);
    return std::abs(MODEL::s_model->ComplexConstant(name));
}

// All but the couplings, which may run. The width scheme and the input scheme are in these values.
template <class Options> Options options() {
    Options options;
    if constexpr (kind_of<Options> == Kind::top) options.parameters.mt = Flavour(kf_t).Mass();
    if constexpr (kind_of<Options> == Kind::leptons) {
        auto &to = options.parameters;
        const Flavour z(kf_Z), w(kf_Wplus);
        const std::complex<double> sin2w = MODEL::s_model->ComplexConstant("csin2_thetaW");
        to.mz = z.Mass(), to.wz = z.Width();
        to.mw = w.Mass(), to.ww = w.Width();
        to.sin2w = sin2w.real(), to.sin2w_imag = sin2w.imag();
        to.vud = ckm(kf_u, kf_d), to.vus = ckm(kf_u, kf_s), to.vub = ckm(kf_u, kf_b);
        to.vcd = ckm(kf_c, kf_d), to.vcs = ckm(kf_c, kf_s), to.vcb = ckm(kf_c, kf_b);
    }
    return options;
}

template <class Options, class Couplings> Options with_couplings(Options options, const Couplings &couplings) {
    options.gs = std::sqrt(4 * M_PI * couplings.AlphaQCD());
    if constexpr (kind_of<Options> == Kind::leptons) options.parameters.alpha = couplings.AlphaQED();
    return options;
}

// The up and the down flavour that a W turns into each other, or zeros.
inline std::array<int, 2> changed_flavours(const Request &request) {
    std::array<int, 2> changed{};
    for (int code = kf_d; code <= kf_b; code++) {
        int legs = 0;
        for (const Flavour &flavour : request.Flavours()) legs += int(flavour.Kfcode()) == code;
        if (legs % 2) changed[code % 2] = code;
    }
    return changed;
}

inline bool lacks_ckm_element(const Request &request) {
    const auto [up, down] = changed_flavours(request);
    return up && ckm(up, down) == 0;
}

// A request has only the outer legs, so a choice of diagrams shows in the card alone.
inline bool card_has(const std::string &option) {
    for (auto &entry : ATOOLS::Settings::GetMainSettings()["PROCESSES"].GetItems())
        for (const std::string &process : entry.GetKeys()) {
            const std::vector<std::string> keys = entry[process].GetKeys();
            if (std::count(keys.begin(), keys.end(), option)) return true;
        }
    return false;
}

inline std::string objection_to_leptons(const Request &request) {
    const bool charged = changed_flavours(request)[0];
    for (const Flavour &boson : charged ? Flavour_Vector{kf_Wplus} : Flavour_Vector{kf_Z, kf_photon}) {
        if (!boson.IsOn()) return boson.IDName() + " is switched off";
        if (boson.IsPhoton() ? boson.Mass() || boson.Width() : !boson.Mass())
            return boson.IDName() + " has an unusual mass or width";
    }
    for (const Flavour &flavour : request.Flavours())
        if (!charged && flavour.IsLepton() && flavour.Yuk() && Flavour(kf_h0).IsOn())
            return Flavour(flavour.Kfcode()).IDName() + " has a Yukawa coupling";
    return "";
}

// Why a folder that has the channel would not give Sherpa's own number; empty if it would.
inline std::string objection(const Request &request, Kind kind, int nc) {
    for (const Flavour &flavour : request.Flavours()) {
        const std::string name = Flavour(flavour.Kfcode()).IDName();
        const bool top = flavour.Kfcode() == kf_t;
        if (top != (flavour.Mass() > 0)) return name + (top ? " is massless" : " is massive");
        if (flavour.Strong() && flavour.Width()) return name + " has a width: set it to 0 in PARTICLE_DATA";
    }
    if (ATOOLS::Settings::GetMainSettings()["N_COLOR"].SetDefault(3).Get<int>() != nc)
        return "N_COLOR is not " + std::to_string(nc);
    for (const std::string option : {"Min_N_TChannels", "Max_N_TChannels"})
        if (card_has(option)) return option + " chooses diagrams";
    if (kind == Kind::partons) return "";
    for (const std::string option : {"Decay", "DecayOS", "No_Decay"})
        if (card_has(option)) return option + " chooses diagrams";
    if (MODEL::s_model->Name() != "SM") return "the model is not SM";
    return kind == Kind::leptons ? objection_to_leptons(request) : "";
}

}  // namespace gluonplet::model
