import gzip

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from optbench.algorithms import InputError, read_instance
from optbench.algorithms.instances import fingerprint

HEAD = "NAME: a\nCOMMENT: b: 'c'\nTYPE: TSP\nDIMENSION: 4\n"
TSPLIB = HEAD + "EDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3 4\n3 0 1.5\n4 9 0\nEOF\n"
EXPLICIT = HEAD + "EDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION\n5 2 9\n4 7\n9\n"
GENERAL = """NAME: a
TYPE: RING_TREE
DIMENSION: 3
COMPONENTS: 2
CAPACITY: 3
TREE_CAPACITY: 1
NODE_SECTION
1 0 0
2 2 7.5
3 1 4
RING_COST_SECTION
0 1 2
3 0 4
5 6 0
TREE_COST_SECTION
0 7 8
9 0 10
11 12 0
EOF
"""


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("ring-tree") / "é [1].txt"

    def read_content(content, **params):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_instance("ring-tree", path, **{"m": 2, **params})

    return read_content


def test_tsplib_file_gives_the_construction_of_the_study(read):
    instance = read(TSPLIB, customers=2, type1="3", m=1, qt=1, facility_cost=35)
    assert instance.ring_costs[0].tolist() == [0, 5, 2, 9]
    assert instance.tree_costs[0].tolist() == [0, 2, 1, 4]
    assert instance.facility_costs.tolist() == [0, 35, 35, 35]
    assert (instance.types.tolist(), instance.limits, instance.q) == ([0, 2, 1, 0], (1, 2, 1), 3)
    assert read(TSPLIB, nodes=3).ring_costs.shape == (3, 3)


@pytest.mark.parametrize(
    ("type1", "types"),
    [("none", [2, 2, 2]), ("ALL", [1, 1, 1]), ("4 2", [1, 2, 1]), ("2,3", [1, 1, 2]), (3, [2, 1, 2])],
)
def test_type_1_customers_are_named_as_in_the_file(read, type1, types):
    assert read(TSPLIB, type1=type1).types[1:].tolist() == types


def test_nodes_numbered_from_0_and_out_of_order(read):
    instance = read(TSPLIB.replace("1 0 0\n2 3 4\n3 0 1.5\n4 9 0", "3 9 0\n0 0 0\n2 0 15e-1\n1 3 4"), type1="1")
    assert (instance.ring_costs[0].tolist(), instance.types.tolist()) == ([0, 5, 2, 9], [0, 1, 2, 2])


def test_explicit_weights_symmetric_or_not(read):
    assert np.array_equal(read(EXPLICIT).ring_costs, read(TSPLIB).ring_costs)
    text = "TYPE: ATSP\nDIMENSION: 2\nEDGE_WEIGHT_SECTION\n99 3 8 99\nEDGE_WEIGHT_FORMAT: FULL_MATRIX"
    assert read(text).tree_costs.tolist() == [[0, 1], [4, 0]]


def test_general_file(read):
    instance = read(GENERAL, m=None)
    assert instance.ring_costs.tolist() == [[0, 1, 2], [3, 0, 4], [5, 6, 0]]
    assert instance.tree_costs.tolist() == [[0, 7, 8], [9, 0, 10], [11, 12, 0]]
    assert (instance.types.tolist(), instance.facility_costs.tolist()) == ([0, 2, 1], [0, 7.5, 4])
    assert (instance.m, instance.q, instance.qt) == (2, 3, 1)


def test_parameters_replace_the_values_of_a_general_file(read):
    instance = read(GENERAL, m=5, q=6, qt=0, facility_cost=0)
    assert (instance.m, instance.q, instance.qt, instance.facility_costs.max()) == (5, 6, 0, 0)


@pytest.mark.parametrize("clean", [TSPLIB, EXPLICIT, GENERAL], ids=["points", "explicit", "general"])
@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.replace(": a", ": é").encode("latin-1"),
        lambda text: text.replace("\n", "\r\n"),
        lambda text: text.replace("\n", "\r"),
        lambda text: "\n" + text.replace("\n", "\n\n").replace(" ", "\t"),
        lambda text: text.replace("EOF", "").rstrip(),
        lambda text: text.lower().replace(":", " :").replace("_section", "_section:"),
        lambda text: "UNKNOWN_KEY: 1\n" + text.replace("NAME: a\n", "").replace("EOF", "NAME: a"),
        lambda text: gzip.compress(text.encode()),
    ],
)
def test_any_way_of_saving_gives_the_same_instance(read, clean, save):
    assert fingerprint(read(save(clean))) == fingerprint(read(clean))


@pytest.mark.parametrize(
    ("text", "params", "message"),
    [
        (HEAD.replace("DIMENSION: 4", ""), {}, "DIMENSION is missing"),
        ("3 3 1\n1 2 9\n", {}, "line 1.*TSPLIB keyword"),
        (TSPLIB, {"m": None}, "states no m"),
        (TSPLIB, {"nodes": 5}, "line 4.*nodes cannot be 5"),
        (TSPLIB, {"customers": 4}, "customers must be from 1 to 3"),
        (TSPLIB, {"type1": "1"}, "customers are nodes 2 to 4"),
        (TSPLIB, {"type1": "2 2"}, "twice"),
        (TSPLIB, {"type1": "half"}, "type1 must be"),
        (TSPLIB.replace("TSP", "CVRP"), {}, "line 3.*CVRP"),
        (TSPLIB.replace("EOF", "FIXED_EDGES_SECTION\n1 2\n-1"), {}, "line 11.*FIXED_EDGES"),
        (TSPLIB.replace("4 9 0\n", ""), {}, "line 9.*cut off"),
        (TSPLIB.replace("3 4", "3 nan"), {}, "line 8.*'nan'"),
        (TSPLIB.replace(": 4", ": 1000000000"), {"nodes": 3}, "line 4.*DIMENSION"),
        (TSPLIB.replace(": 4", ": 6000"), {}, "line 4.*from 2 to 5000"),
        (EXPLICIT + "3\n", {}, "line 11.*count is wrong"),
        (GENERAL, {"customers": 1}, "line 2.*lists its own"),
        (GENERAL.replace("DIMENSION: 3", "DIMENSION: 1000000000"), {}, "line 3.*DIMENSION"),
        (GENERAL.replace("DIMENSION: 3", "DIMENSION: 6000"), {}, "line 3.*at most 5000"),
        (GENERAL.replace("CAPACITY: 3", "CAPACITY: 0"), {}, "line 5.*at least 1"),
        (GENERAL.replace("TREE_CAPACITY: 1\n", ""), {}, "TREE_CAPACITY is missing"),
        (GENERAL.replace("2 2 7.5", "2 3 7.5"), {}, "line 9.*type"),
        (GENERAL.replace("2 2 7.5", "2 2 -1"), {}, "line 9.*facility cost"),
        (GENERAL.replace("1 0 0", "1 2 0"), {}, "line 7.*depot"),
        (GENERAL.replace("3 0 4", "3 0 -4"), {}, "line 13.*at least 0"),
        (GENERAL.replace("3 0 4", "3 0 far"), {}, "line 13.*'far'"),
        (GENERAL.replace("11 12 0\n", ""), {}, "line 17.*cut off"),
        (GENERAL.split("TREE_COST")[0], {}, "TREE_COST_SECTION is missing"),
    ],
)
def test_bad_file_is_refused_with_its_name_and_the_cause(read, text, params, message):
    with pytest.raises(InputError, match=rf"\[1\]\.txt.*{message}"):
        read(text, **params)


@given(
    st.sampled_from([TSPLIB, EXPLICIT, GENERAL]),
    st.integers(0, 200),
    st.integers(0, 30),
    st.text("0123456789 :\n.-e", max_size=6).map(str.encode) | st.binary(max_size=6),
)
def test_damaged_file_gives_a_valid_instance_or_an_input_error(read, clean, start, length, patch):
    try:
        instance = read(clean[:start].encode() + patch + clean[start + length :].encode())
    except InputError as error:
        assert "[1].txt" in str(error)
    else:
        assert instance.ring_costs.shape == (instance.n, instance.n) and instance.ring_costs.min() >= 0


@pytest.mark.parametrize(("name", "cost"), [("eil51", 12), ("att48", 1495), ("gr17", 633), ("ulysses16", 509)])
def test_library_file_keeps_its_own_distances(data, name, cost):
    assert read_instance("ring-tree", data / "tsplib" / f"{name}.tsp", nodes=10, m=2).ring_costs[0, 1] == cost
