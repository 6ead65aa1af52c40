from functools import partial
from itertools import permutations, product

import cffi
import numpy as np
import pytest

ffi = cffi.FFI()
ffi.cdef("""
int umami_get_meta(int key, void *result);
int umami_initialize(void **handle, const char *param_card);
int umami_matrix_element(void *handle, size_t count, size_t stride, size_t offset, size_t n_in,
    const int *in_keys, const void *const *in, size_t n_out, const int *out_keys, void *const *out);
int umami_free(void *handle);
int umami_set_parameter(void *handle, const char *name, double real, double imaginary);
int umami_get_parameter(void *handle, const char *name, double *real, double *imaginary);
int umami_supported_inputs(const bool **keys, int *count);
int umami_required_inputs(const bool **keys, int *count);
int umami_supported_outputs(const bool **keys, int *count);
""")
STRIDE, OFFSET, COUNT = 150, 7, 131
USED = slice(OFFSET, OFFSET + COUNT)
ORDERS, SIGNS = np.array([*permutations(range(1, 7))]), np.array([*product((1, -1), repeat=6)])


@pytest.fixture
def adapter(folder, request):
    [path] = folder(6, quarks=getattr(request, "param", False)).glob("lib/*_umami.so")
    return ffi.dlopen(str(path))


def matrix_element(adapter, handle, inputs, keys):
    def listed(arrays):
        return len(arrays), list(arrays), [ffi.from_buffer(array) for array in arrays.values()]

    outputs = {key: np.full(STRIDE, -1, float if key < 2 else np.intc) for key in keys}
    arguments = handle, COUNT, STRIDE, OFFSET, *listed(inputs), *listed(outputs)
    return adapter.umami_matrix_element(*arguments), outputs


@pytest.fixture
def call(adapter):
    handle = ffi.new("void **")
    assert adapter.umami_initialize(handle, b"") == 0
    bound = partial(matrix_element, adapter, handle[0])
    bound.handle = handle[0]
    yield bound
    assert adapter.umami_free(handle[0]) == 0


def test_meta(adapter):
    value = ffi.new("int *")
    found = [(adapter.umami_get_meta(key, value), value[0]) for key in range(5)]
    assert found == [(0, 0), (0, 6), (0, 1), (0, 50), (0, 120)]
    assert adapter.umami_get_meta(99, value) == 6


def test_squares_and_indices(gluons, call):
    module = gluons(6)
    p = module.random_points(STRIDE, seed=1)
    alpha_s, colour, helicity = np.random.default_rng(1).random((3, STRIDE))
    inputs = {0: p.T.copy(), 1: alpha_s, 3: colour, 4: helicity}
    status, outputs = call(inputs, range(5))
    keywords = {"gs": np.sqrt(4 * np.pi * alpha_s), "average": True}
    drawn = module.sample(p, np.stack([helicity, colour], axis=1), **keywords)
    orders = np.array([(1, *sigma) for sigma in permutations(range(2, 7))])
    assert status == 0
    np.testing.assert_allclose(outputs[0][USED], drawn.m2[USED], rtol=1e-13)
    np.testing.assert_array_equal(orders[outputs[2][USED]], drawn.order[USED])
    np.testing.assert_array_equal(module.helicities[outputs[3][USED]], drawn.helicity[USED])
    assert all((np.delete(values, USED) == -1).all() for values in outputs.values())

    rows = (np.arange(STRIDE) % 50).astype(np.intc)
    status, outputs = call({0: inputs[0], 1: alpha_s, 6: rows}, [0])
    expected = module.m2(p, module.helicities[rows], **keywords)
    np.testing.assert_allclose(outputs[0][USED], expected[USED], rtol=1e-13)


def test_statuses(gluons, call):
    momenta = gluons(6).random_points(STRIDE, seed=1).T.copy()
    assert call({}, [0])[0] == 7
    assert call({0: momenta}, [2])[0] == 7
    assert call({0: momenta, 99: momenta}, [0])[0] == 3
    assert call({0: momenta}, [99])[0] == 4
    momenta[0, 2, 20] = np.nan
    status, outputs = call({0: momenta}, [0])
    assert status == 1
    assert np.flatnonzero(np.isnan(outputs[0])).tolist() == [20]


def test_there_is_one_diagram(gluons, call):
    diagrams = np.zeros(STRIDE, np.intc)
    inputs = {0: gluons(6).random_points(STRIDE, seed=1).T.copy(), 7: diagrams}
    assert call(inputs, [0])[0] == 0
    diagrams[20], diagrams[30] = 1, -1
    status, outputs = call(inputs, [0])
    assert status == 1
    assert np.flatnonzero(np.isnan(outputs[0])).tolist() == [20, 30]


with_quarks = pytest.mark.parametrize("adapter", [True], indirect=True)


@with_quarks
def test_each_point_has_its_own_flavour(partons, adapter, call):
    module, random = partons(6), np.random.default_rng(2)
    p, rows = module.random_points(STRIDE, seed=2), random.integers(891, size=STRIDE, dtype=np.intc)
    colour, helicity = random.random((2, STRIDE))
    inputs = {0: p.T.copy(), 2: rows, 3: colour, 4: helicity}
    status, outputs = call(inputs, range(5))
    keywords = {"pdg": module.channels[rows], "gs": np.sqrt(4 * np.pi * 0.118), "average": True}
    drawn = module.sample(p, np.stack([helicity, colour], axis=1), **keywords)
    assert status == 0
    np.testing.assert_allclose(outputs[0][USED], drawn.m2[USED], rtol=1e-13)
    np.testing.assert_array_equal(ORDERS[outputs[2][USED]], drawn.order[USED])
    np.testing.assert_array_equal(SIGNS[outputs[3][USED]], drawn.helicity[USED])
    value = ffi.new("int *")
    assert [adapter.umami_get_meta(key, value) or value[0] for key in (3, 4)] == [64, 720]

    given = (np.arange(STRIDE) % 64).astype(np.intc)
    expected = module.m2(p, SIGNS[given], **keywords)
    rows[20], rows[21], expected[20:22] = 891, -1, np.nan
    status, outputs = call({0: inputs[0], 2: rows, 6: given}, [0])
    assert status == 1
    np.testing.assert_allclose(outputs[0][USED], expected[USED], rtol=1e-13)
    assert call({0: inputs[0]}, [0])[0] == 7


@with_quarks
def test_key_queries(adapter):
    keys, count = ffi.new("bool **"), ffi.new("int *")
    found = []
    for query in ("supported_inputs", "required_inputs", "supported_outputs"):
        assert getattr(adapter, f"umami_{query}")(keys, count) == 0
        found.append([key for key in range(count[0]) if keys[0][key]])
    assert found == [[*range(9)], [0, 2], [*range(5)]]


def test_the_coupling_is_a_parameter(gluons, adapter, call):
    inputs, value = {0: gluons(6).random_points(STRIDE, seed=1).T.copy()}, ffi.new("double[2]")
    before = call(inputs, [0])[1][0]
    assert adapter.umami_set_parameter(call.handle, b"aS", 0.236, 0) == 0
    assert adapter.umami_set_parameter(call.handle, b"aS", np.nan, 0) == 1
    assert adapter.umami_set_parameter(call.handle, b"MT", 173, 0) == 8
    assert adapter.umami_get_parameter(call.handle, b"MT", value, value + 1) == 8
    assert adapter.umami_get_parameter(call.handle, b"aS", value, value + 1) == 0
    assert list(value) == [0.236, 0]
    np.testing.assert_allclose(call(inputs, [0])[1][0][USED], 16 * before[USED], rtol=1e-13)


@pytest.mark.parametrize("pair", ["leptons", "top"])
def test_a_pair_with_its_card_parameters_and_masses(pairs, folder, tmp_path, pair):
    adapter = ffi.dlopen(str(next(folder(6, pair=pair).glob("lib/*_umami.so"))))
    card, handle, value = tmp_path / "card", ffi.new("void **"), ffi.new("double[6]")
    card.write_text("BLOCK MASS\n 6 150\n 23 95\nBLOCK SMINPUTS\n 3 0.13\n")
    assert adapter.umami_initialize(handle, bytes(card)) == 0
    assert adapter.umami_get_meta(5, value) == 0
    assert list(value) == [0, 0, *[150 * (pair == "top")] * 2, 0, 0]

    name, good = (b"mt", 160) if pair == "top" else (b"sin2w", 0.25 - 0.01j)
    tried = [(name, good), (name, 0), (name, -1), (name, np.nan), (b"MT", 1)]
    tried += [(b"mt", 1 + 1j) if pair == "top" else (b"mz", 95 + 1j)]
    statuses = [adapter.umami_set_parameter(handle[0], key, x.real, x.imag) for key, x in tried]
    assert statuses == [0, 1, 1, 1, 8, 1]
    assert adapter.umami_get_parameter(handle[0], name, value, value + 1) == 0
    assert complex(value[0], value[1]) == good

    module = pairs(pair, 6).with_parameters({"mz": 95, name.decode(): good})
    p, random = module.random_points(STRIDE, seed=2), np.random.default_rng(2)
    rows = random.integers(len(module.channels), size=STRIDE, dtype=np.intc)
    colour, helicity = random.random((2, STRIDE))
    inputs = {0: p.T.copy(), 2: rows, 3: colour, 4: helicity}
    status, outputs = matrix_element(adapter, handle[0], inputs, range(5))
    keywords = {"pdg": module.channels[rows], "gs": np.sqrt(4 * np.pi * 0.13), "average": True}
    drawn = module.sample(p, np.stack([helicity, colour], axis=1), **keywords)
    assert status == adapter.umami_free(handle[0]) == 0
    np.testing.assert_allclose(outputs[0][USED], drawn.m2[USED], rtol=1e-13)
    np.testing.assert_array_equal(ORDERS[outputs[2][USED]], drawn.order[USED])
    np.testing.assert_array_equal(SIGNS[outputs[3][USED]], drawn.helicity[USED])


def test_the_masses_are_those_of_the_latest_living_handle(folder, tmp_path):
    adapter = ffi.dlopen(str(next(folder(4, pair="top").glob("lib/*_umami.so"))))
    card, (first, second, refused) = tmp_path / "card", (ffi.new("void **") for _ in range(3))

    def top_mass():
        masses = np.full(4, -1.0)
        assert adapter.umami_get_meta(5, ffi.from_buffer(masses)) == 0
        np.testing.assert_array_equal(masses, [0, 0, masses[2], masses[2]])
        return masses[2]

    assert top_mass() == 173
    card.write_text("BLOCK MASS\n 6 150\n")
    assert (adapter.umami_initialize(first, bytes(card)), top_mass()) == (0, 150)
    card.write_text("BLOCK MASS\n 6 140\nBLOCK SMINPUTS\n 3 -1\n")
    assert (adapter.umami_initialize(refused, bytes(card)), top_mass()) == (1, 150)
    assert (adapter.umami_free(refused[0]), top_mass()) == (0, 150)
    assert (adapter.umami_initialize(second, b""), top_mass()) == (0, 173)
    assert (adapter.umami_set_parameter(second[0], b"mt", 160, 0), top_mass()) == (0, 160)
    assert (adapter.umami_set_parameter(first[0], b"mt", -1, 0), top_mass()) == (1, 160)
    assert (adapter.umami_set_parameter(first[0], b"mt", 140, 0), top_mass()) == (0, 140)
    assert (adapter.umami_free(first[0]), top_mass()) == (0, 160)
    assert (adapter.umami_free(second[0]), top_mass()) == (0, 173)


def test_without_a_pair_an_unread_card_is_noted_if_it_matters(gluons, adapter, tmp_path, capfd):
    card, p = tmp_path / "card", gluons(6).random_points(STRIDE, seed=1)
    card.write_text("BLOCK SMINPUTS\n 3 0.13\n")
    expected = gluons(6).m2(p, gs=np.sqrt(4 * np.pi * 0.118), average=True)

    def notes(path, inputs, set_alpha_s=False):
        handle = ffi.new("void **")
        assert adapter.umami_initialize(handle, path) == 0
        if set_alpha_s:
            assert adapter.umami_set_parameter(handle[0], b"aS", 0.118, 0) == 0
        for _ in range(2):
            _, outputs = matrix_element(adapter, handle[0], {0: p.T.copy(), **inputs}, [0])
            np.testing.assert_allclose(outputs[0][USED], expected[USED], rtol=1e-13)
        adapter.umami_free(handle[0])
        return capfd.readouterr().err

    assert notes(bytes(card), {}) == "gluons_n6_nc3: the card is not read, and aS is 0.118\n"
    assert notes(bytes(card), {1: np.full(STRIDE, 0.118)}) == ""
    assert notes(bytes(card), {}, set_alpha_s=True) == ""
    assert notes(b"", {}) == notes(ffi.NULL, {}) == ""
