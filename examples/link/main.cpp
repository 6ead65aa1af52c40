// Three libraries in one C++ program, with a helicity and a colour flow for the shower.
#include <cstdio>

#include <gluons_n4_nc3.hpp>
#include <gluons_n6_nc3.hpp>
#include <partons_n6_nc3.hpp>

namespace g4 = gluonplet::gluons_n4_nc3;
namespace g6 = gluonplet::gluons_n6_nc3;
namespace q6 = gluonplet::partons_n6_nc3;

int main() {
    const g4::Momenta four{{{50, 0, 0, 50}, {50, 0, 0, -50}, {50, 30, 0, 40}, {50, -30, 0, -40}}};
    g6::Momenta six{{{80, 0, 0, 80}, {80, 0, 0, -80}, {50, 30, 0, 40},
                     {50, -30, 0, -40}, {30, 10, 20, 20}, {30, -10, -20, -20}}};

    g6::Process process;
    const g6::Sample drawn = process.sample(six, 0.3, 0.8);
    std::printf("four gluons: %.15e\nsix gluons: %.15e\n", g4::Process().m2(four), drawn.m2);
    for (int gluon = 0; gluon < g6::n; gluon++)
        std::printf("gluon %d has helicity %+d and colours %d %d\n", gluon + 1,
                    drawn.helicity[gluon], drawn.tags[gluon][0], drawn.tags[gluon][1]);

    double square = 0;
    for (const std::complex<double> amplitude : process.amplitudes(six, drawn.helicity))
        square += std::norm(amplitude);
    std::printf("that helicity: %.15e\n", square);

    const q6::Codes ug{2, 21, 2, 21, 21, 21}, annihilation{2, -2, 1, -1, 21, 21};
    q6::Process quarks(ug);
    std::printf("u g > u g g g: %.15e\n", quarks.m2(six));
    const std::vector<double> mixed = quarks.m2_batch({six, six}, {ug, annihilation});
    std::printf("mixed batch: %.15e %.15e\n", mixed[0], mixed[1]);

    try {
        six[2][0] = 51;
        process.m2(six);
    } catch (const g6::Error &error) {
        std::printf("refused: %s\n", error.what());
    }
}
