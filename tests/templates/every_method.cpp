// Calls every method of partons_n6_nc3.hpp, and prints a line of numbers for each.
#include <cstdio>

#include <partons_n6_nc3.hpp>

namespace q6 = gluonplet::partons_n6_nc3;

static void put(double value) { std::printf(" %.17g", value); }
static void put(std::complex<double> value) { put(value.real()), put(value.imag()); }
template <class Range, class = typename Range::iterator> static void put(const Range &range) {
    for (const auto &each : range) put(each);
}

template <class... Values> static void show(const char *name, const Values &...values) {
    std::printf("%s", name);
    (put(values), ...);
    std::printf("\n");
}

template <class Call> static int status_of(Call call) {
    try {
        call();
    } catch (const q6::Error &error) {
        return error.status();
    } catch (const std::invalid_argument &) {
        return -99;
    }
    return 0;
}

int main() {
    q6::Momenta p;
    for (auto &leg : p)
        for (double &component : leg)
            if (std::scanf("%lf", &component) != 1) return 1;
    const q6::Codes pdg{2, 21, 2, 1, 21, -1}, other{-3, 3, 21, 21, 21, 21};
    const q6::Helicity h{1, -1, 1, -1, 1, 1};

    q6::Process process(other, {1.5, true, false});
    process.set_channel(pdg);
    show("sizes", process.helicities().size(), process.amplitudes(p, h).size(), process.ordered(p, h).size());
    show("helicities", process.helicities());
    show("m2", process.m2(p), process.m2(p, h));
    show("m2_leading_colour", process.m2_leading_colour(p), process.m2_leading_colour(p, h));
    show("colour_correlated", process.colour_correlated(p), process.colour_correlated(p, h));
    show("m2_mhv", process.m2_mhv(p));
    show("m2_by_helicity", process.m2_by_helicity(p));
    show("amplitudes", process.amplitudes(p, h));
    show("ordered", process.ordered(p, h));
    const q6::Sample drawn = process.sample(p, 0.25, 0.75);
    show("sample", drawn.m2, drawn.helicity, drawn.order, drawn.tags);
    q6::Momenta vectors{};
    q6::Weights weights{};
    vectors[1][1] = 1, weights[0][3] = {0.5, 0.25};
    show("spin_correlated", process.spin_correlated(p, vectors));
    show("spin_tensor", process.spin_tensor(p));
    show("m2_evolved", process.m2_evolved(p, weights), process.m2_evolved(p, weights, h));
    show("evolve", process.evolve(process.amplitudes(p, h), weights));
    show("mixed", process.m2_batch({p, p}, {pdg, other}));

    show("refused", status_of([&] { process.set_channel({21, 21, 6, -6, 21, 21}); }),
         status_of([] { q6::Process({2, 21, 1, 21, 21, 21}); }),
         status_of([&] { process.m2_batch({p, p}, {pdg}); }));
    show("pdg", process.pdg());
    process.options.all_outgoing = true;
    for (int mu = 0; mu < 4; mu++) p[0][mu] *= -1, p[1][mu] *= -1;
    show("outgoing", process.m2_batch({p, p}));
}
