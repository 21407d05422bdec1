import dataclasses
import gzip
import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from optbench.algorithms import Infeasible, InputError, read_instance
from optbench.algorithms.cvrp import write_instance
from optbench.algorithms.instances import fingerprint
from routing import CVRP

HEAD = "NAME : shops\nTYPE : CVRP\nDIMENSION : 4\nEDGE_WEIGHT_TYPE : EUC_2D\nCAPACITY : 10\n"
POINTS = "NODE_COORD_SECTION\n1 0 0\n2 3 4\n3 0 1.5\n4 -6 8\n"
DEMANDS = "DEMAND_SECTION\n1 0\n2 7\n3 0\n4 5\n"
DEPOT = "DEPOT_SECTION\n1\n-1\n"
CLEAN = HEAD + POINTS + DEMANDS + DEPOT + "EOF\n"
MATRIX = HEAD.replace("EUC_2D", "EXPLICIT") + "EDGE_WEIGHT_FORMAT: {}\nEDGE_WEIGHT_SECTION\n{}\n" + DEMANDS
DISTANCES = [[0, 5, 2, 10], [5, 0, 4, 10], [2, 4, 0, 9], [10, 10, 9, 0]]
SOLUTION = "Route #1: 1 2\nRoute #2: 3\nCost 31\n"


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    path = tmp_path_factory.mktemp("cvrp") / "é [1].vrp"

    def save(content):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


@pytest.fixture(scope="module")
def read(saved):
    return lambda content, **params: read_instance("cvrp", saved(content), **params)


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.replace("shops", "cafés").encode("latin-1"),
        gzip.compress(CLEAN.encode(), mtime=0),
        CLEAN.replace("\n", "\t\r\n").replace(" ", "\t"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", "\n\n").rstrip(),
        CLEAN.lower().replace(" :", ":").replace("section", "section:"),
        DEPOT + DEMANDS + POINTS + HEAD,
        HEAD + POINTS + DEMANDS,
        'COMMENT : "a: b"\nCOMMENT: c\nAUTHOR: d\nDISTANCE: 0\n' + CLEAN,
        CLEAN.replace("1.5", "15e-1").replace("2 7\n3 0\n", "3 0\n2 7.0\n"),
        HEAD + "NODE_COORD_SECTION\n0 0 0 1 3 4 2 0 1.5 3 -6 8\nDEMAND_SECTION\n0 0 1 7 2 0 3 5\nDEPOT_SECTION 0 -1",
        MATRIX.format("LOWER_ROW", "5 2\n4 10 10\n9"),
        MATRIX.format("UPPER_DIAG_ROW", "0 5 2 10 0 4 10 0 9 0"),
        MATRIX.format("FULL_MATRIX", " ".join(map(str, np.ravel(DISTANCES)))),
    ],
    ids=lambda content: "",
)
def test_every_form_gives_the_same_instance(read, content):
    instance = read(content)
    assert "distances" not in vars(instance)
    assert instance.distances.tolist() == DISTANCES
    assert (instance.demands.tolist(), instance.capacity, instance.depot) == ([0, 7, 0, 5], 10, 0)


@pytest.mark.parametrize(
    ("name", "params", "vehicles"),
    [
        ("shops", {}, None),
        ("A-n4-k2", {}, 2),
        ("X-n4-k2", {}, None),
        ("shops\nCOMMENT : (Min no of trucks: 3, Optimal value: 1)", {}, 3),
        ("A-n4-k2\nVEHICLES : 3", {}, 3),
        ("A-n4-k2", {"vehicles": 3}, 3),
        ("A-n4-k2\nVEHICLES : 99", {"vehicles": "free"}, None),
    ],
)
def test_where_the_fleet_comes_from(read, name, params, vehicles):
    assert read(CLEAN.replace("shops", name), **params).vehicles == vehicles


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "the file is empty"),
        (CLEAN.replace("CAPACITY : 10", ""), "CAPACITY is missing"),
        (HEAD + POINTS, "DEMAND_SECTION is missing"),
        (HEAD + POINTS + DEMANDS[:-3], "line 15.*cut off"),
        (CLEAN.replace("DIMENSION : 4", "DIMENSION : 3"), "line 10.*a count is wrong"),
        (CLEAN.replace("3 4\n", "3 four\n"), "line 8.*'four'"),
        (CLEAN.replace("2 7", "2 nan"), "line 13.*'nan'"),
        (CLEAN.replace("2 7", "2 11"), "line 13.*node 2 is 11, above the capacity of 10"),
        (CLEAN.replace("2 7", "2 -1"), "line 13.*demand must be"),
        (CLEAN.replace("2 7", "2 1.5"), "line 13.*whole number"),
        (CLEAN.replace(": 10", ": 0"), "line 5.*CAPACITY must be"),
        (CLEAN.replace(": CVRP", ": TSP"), "line 2.*TSP file"),
        ("C1\n\nVEHICLE\nNUMBER CAPACITY\n2 10\n\nCUSTOMER\nCUST NO. XCOORD.\n0 1 1\n", "Solomon"),
        (CLEAN.replace("1\n-1", "1\n3\n-1"), "line 18.*several depots"),
        (CLEAN.replace("1\n-1", "2\n-1"), "line 16.*node 2, has a demand of 7"),
        (CLEAN.replace("1\n-1", "5\n-1"), "line 17.*depot must be"),
        ("DISTANCE : 20\n" + CLEAN, "line 1.*limit on a route's length"),
        (CLEAN.replace("EOF", "TIME_WINDOW_SECTION\n1 0 9"), "line 19.*time windows"),
        (CLEAN.replace("EOF", "FIXED_EDGES_SECTION\n1 2\n-1"), "line 19.*fixed edges"),
        ("VEHICLES : 4\n" + CLEAN, "line 1.*3 customers.*vehicles=free"),
        (MATRIX.format("FULL_MATRIX", "0 1 1 1\n2 0 1 1\n1 1 0 1\n1 1 1 0"), "line 9.*asymmetric"),
        (HEAD + POINTS + "DEMAND_SECTION\n0 0\n1 7\n2 0\n3 5\n", "number the nodes differently"),
    ],
    ids=lambda value: value[:25],
)
def test_bad_file_is_refused_with_its_name_and_the_cause(read, text, message):
    with pytest.raises(InputError, match=rf"\[1\]\.vrp.*{message}"):
        read(text)


@pytest.mark.parametrize("nodes", [10**9, 10**7])
@pytest.mark.parametrize("text", [CLEAN, MATRIX.format("LOWER_ROW", "1")], ids=["points", "matrix"])
def test_huge_header_is_refused_before_any_allocation(read, text, nodes):
    read(CLEAN)
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=str(nodes)):
            read(text.replace("DIMENSION : 4", f"DIMENSION : {nodes}"))
        assert tracemalloc.get_traced_memory()[1] < 2**20
    finally:
        tracemalloc.stop()


def damaged(*texts):
    patches = st.binary(max_size=4) | st.text("0123456789 \n.-:e#", max_size=6).map(str.encode)
    return st.builds(
        lambda text, start, length, patch: text[: start % len(text)] + patch + text[start % len(text) + length :],
        st.sampled_from([text.encode() for text in texts]),
        st.integers(0, 200),
        st.integers(0, 8),
        patches,
    )


@given(damaged(CLEAN, MATRIX.format("LOWER_ROW", "5 2 4 10 10 9")) | st.binary())
def test_any_bytes_give_a_valid_instance_or_an_input_error(read, content):
    try:
        instance = read(content)
    except InputError as error:
        assert "[1].vrp" in str(error)
    else:
        alone = {"routes": [[customer] for customer in instance.customers.tolist()]}
        assert CVRP.check(instance, alone) == 2 * instance.distances[instance.depot].sum()


@given(damaged(SOLUTION) | st.binary())
def test_any_bytes_give_routes_of_customers_or_an_input_error(read, saved, content):
    try:
        given = CVRP.read_solution(read(CLEAN), saved(content))
    except InputError as error:
        assert "[1].vrp" in str(error)
    else:
        assert all(route and set(route) <= {1, 2, 3} for route in given.solution["routes"])


@pytest.mark.parametrize(
    "text",
    [SOLUTION, SOLUTION.replace("Cost", "cost:").rstrip(), "Route 1 : 1 2\nRoute #2:\nRoute #3: 3\nCost 31\nTime 2"],
)
def test_solution_file_forms(read, saved, text):
    assert CVRP.read_solution(read(CLEAN), saved(text)) == ({"routes": [[1, 2], [3]]}, 31)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Route #1: 1 4\n", "line 1.*from 1 to 3, not '4'"),
        ("Route #1: 1\n2 3\n", "line 2.*expected 'Route"),
        (SOLUTION.replace("31", "much"), "line 3.*'much'"),
        (SOLUTION + "Cost 2", "line 4.*twice"),
        ("Cost 31", "not a CVRPLIB solution"),
    ],
)
def test_bad_solution_file_is_refused(read, saved, text, message):
    with pytest.raises(InputError, match=message):
        CVRP.read_solution(read(CLEAN), saved(text))


def test_solution_file_skips_a_depot_that_is_not_the_first_node(read, saved):
    instance = read(CLEAN.replace("1\n-1", "3\n-1"))
    assert CVRP.read_solution(instance, saved(SOLUTION)).solution == {"routes": [[0, 1], [3]]}


@pytest.mark.parametrize("seed", range(12))
def test_written_files_read_back_the_same(read, saved, seed):
    instance = CVRP.sample(np.random.default_rng(seed), 9)
    assert fingerprint(read(write_instance(instance))) == fingerprint(instance)
    instance = dataclasses.replace(instance, vehicles=None, capacity=1000)
    solution = {"routes": [route.tolist() for route in np.array_split(instance.customers[::-1], 3)]}
    text = CVRP.solution_writers[".sol"](instance, solution)
    assert CVRP.read_solution(instance, saved(text)) == (solution, CVRP.check(instance, solution))


def test_library_solutions_check_at_their_stated_cost_but_for_three(data):
    faults = {}
    for path in (data / "cvrp").glob("*/*.vrp"):
        instance = read_instance("cvrp", path)
        assert instance.vehicles == (None if path.stem[0] == "X" else int(path.stem.rpartition("k")[2]))
        solution, stated = CVRP.read_solution(instance, path.with_suffix(".sol"))
        try:
            if (cost := CVRP.check(instance, solution)) != stated:
                faults[path.stem] = (cost, stated)
        except Infeasible as error:
            faults[path.stem] = str(error)
    assert faults == {
        "B-n50-k8": "customer 2 is visited 2 times; customer 3 is missing",
        "B-n57-k7": (1155, 1153),
        "E-n30-k3": (537, 534),
    }
