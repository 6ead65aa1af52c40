from itertools import permutations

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
""")
STRIDE, OFFSET, COUNT = 150, 7, 131
USED = slice(OFFSET, OFFSET + COUNT)


@pytest.fixture
def adapter(folder):
    return ffi.dlopen(str(folder(6) / "lib" / "libgluons_n6_nc3_umami.so"))


@pytest.fixture
def call(adapter):
    handle = ffi.new("void **")
    assert adapter.umami_initialize(handle, b"") == 0

    def listed(arrays):
        return len(arrays), list(arrays), [ffi.from_buffer(array) for array in arrays.values()]

    def matrix_element(inputs, keys):
        outputs = {key: np.full(STRIDE, -1, float if key < 2 else np.intc) for key in keys}
        arguments = handle[0], COUNT, STRIDE, OFFSET, *listed(inputs), *listed(outputs)
        return adapter.umami_matrix_element(*arguments), outputs

    yield matrix_element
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
