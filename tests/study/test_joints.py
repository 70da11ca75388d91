"""Places where two features meet. Each expected value is that of the member written alone, or a closed form."""

import pytest
from pytest import approx
from support import faults, flagged, warnings_of
from whole_studies import alone, doubts_of

import ferromodel as fm

BEAM = {"width": 250, "height": 500, "fc": "K-300", "fy": "BjTS 420B", "cover": 40}
CANTILEVER = BEAM | {"span": 2000, "bars": "2D13", "support": "cantilever", "dead_load": 8, "live_load": 8}
SLAB = {"width": 1000, "height": 120, "fc": 25, "fy": 420, "cover": 20}
STRONG_ENOUGH = {"flexure": "design_moment >= aci_factored_moment"}


def moments(inputs, **tables):
    return (fm.run(alone(inputs, **tables))["sweep"]["moment_capacity"].values / 1e6).tolist()


def doubts(inputs, **tables):
    return "\n".join(fm.load_study(alone(inputs, **tables)).warnings)


def refusal(inputs, **tables):
    try:
        fm.load_study(alone(inputs, **tables))
    except fm.StudyError as error:
        return str(error)
    return ""


def test_a_case_keeps_its_mesh_beside_one_with_a_jacket():
    options = [{"name": "bare"}, {"jacket_thickness": 25, "jacket_fc": 35, "v_f": 0.02}, {"v_f": 0.02}]
    assert moments(BEAM | {"bars": "2D13"}, grid={"option": options}) == approx([49.37, 63.10, 158.3], rel=1e-3)


def test_a_case_borrows_no_stirrup():
    cases = {"beam": [{"name": "none"}, {"stirrups": "D13-150"}]}
    results = fm.run(alone(BEAM | {"bars": "4D19"}, grid=cases, sweep={"outputs": ["depth"]}), strict=True)
    assert results["sweep"]["depth"].values == approx([500 - 40 - 9.5, 500 - 40 - 13 - 9.5])


def test_a_case_raises_its_own_doubt_and_is_named_in_it():
    carbon = {"name": "carbon", "frp_type": "carbon", "frp_modulus": 230000, "frp_strength": 3500}
    text = doubts(BEAM | {"bars": "4D19", "frp_layers": 1}, grid={"sheet": [{"frp_thickness": 1.0}, carbon]})
    assert text.startswith("[grid] sheet (carbon): frp_thickness is not given")


def test_two_lists_of_cases_are_crossed():
    beams = [{"bars": "3D16"}, {"bars": "3D19", "stirrups": "D10-150"}]
    options = [{"name": "bare"}, {"frp_layers": 2, "frp_width": 200}]
    expected = [
        [moments(BEAM | beam | {k: v for k, v in one.items() if k != "name"}) for one in options] for beam in beams
    ]
    assert moments(BEAM, grid={"beam": beams, "option": options}) == [approx(row) for row in expected]


def test_an_output_that_only_some_cases_allow_is_left_out_with_a_note_or_refused_if_asked_for():
    study = alone(BEAM | {"bars": "3D19", "span": 4000}, grid={"use": [{"dead_load": 10}, {"name": "unloaded"}]})
    results = fm.run(study)
    assert "deflection" not in results["sweep"] and "only some cases have the inputs" in warnings_of(results)
    assert "is missing" in faults(study | {"sweep": {"outputs": ["deflection"]}})


def test_the_sheet_of_a_case_is_that_of_its_member():
    cases = {"beam": [{"name": "none"}, {"name": "with", "stirrups": "D13-150"}]}
    sheet = fm.explain(alone(BEAM | {"bars": "4D19"}, grid=cases), at={"beam": "none"})
    assert "450.5" in sheet and "437.5" not in sheet


def test_a_case_cannot_change_the_diameter_under_a_notation_but_may_change_a_spacing():
    inputs = BEAM | {"bars": "4D22", "stirrups": "D10-150", "stirrup_fy": 280}
    assert "the area that bars sets would stay" in refusal(inputs, grid={"b": [{"name": "a"}, {"bar_diameter": 16}]})
    assert not refusal(inputs, grid={"b": [{"name": "a"}, {"stirrup_spacing": 100}]})


@pytest.mark.parametrize(("spacing", "agrees"), [(84, False), (86, True), (111, True), (112, False)])
def test_ten_bars_must_fill_a_metre_at_their_spacing(spacing, agrees):
    """Nine gaps fit up to 111.1 mm. Ten of 85 mm leave the 150 mm that two edges may take."""
    assert ("does not agree" not in refusal(SLAB | {"bars": "10D10", "bar_spacing": spacing})) == agrees


@pytest.mark.parametrize(("depth", "agrees"), [(454, True), (456, False)])
def test_a_beam_s_bars_may_be_stacked_if_their_depth_leaves_room(depth, agrees):
    beam = {"width": 250, "height": 500, "fc": 25, "fy": 420, "bar_count": 6, "bar_diameter": 19, "bar_spacing": 65}
    assert (not refusal(beam | {"depth": depth})) == agrees


@pytest.mark.parametrize(("depth", "agrees"), [(456, False), (455, True), (376, True), (375, False), (200, True)])
def test_a_depth_must_agree_with_the_cover(depth, agrees):
    """The cover gives 450.5 mm. Bars in the top half are not under it."""
    assert ("does not agree with cover" not in refusal(BEAM | {"bars": "4D19", "depth": depth})) == agrees


@pytest.mark.parametrize(("depth", "agrees"), [(42, False), (43, True)])
def test_top_bars_cannot_lie_in_their_cover(depth, agrees):
    assert (not refusal(BEAM | {"bars": "4D19", "top_bars": "2D16", "top_depth": depth})) == agrees


def test_a_cover_that_changes_beside_a_fixed_depth_is_doubted():
    inputs = BEAM | {"bars": "4D19", "top_bars": "2D13"}
    tables = {"random": {"cover": {"dist": "normal", "std": 10}}, "uncertainty": {"outputs": ["moment_capacity"]}}
    assert "while depth stays" in doubts(inputs | {"depth": 450}, **tables)
    assert not doubts(inputs, **tables) and not doubts(inputs, derived={"depth": 450}, **tables)


@pytest.mark.parametrize(
    ("bars", "grade"),
    [
        ({"bars": "4Ø12"}, "fy"),
        ({"bars_2": "2P10"}, "fy_2"),
        ({"top_bars": "2Ø10"}, "top_fy"),
        ({"stirrups": "Ø8-150"}, "stirrup_fy"),
    ],
)
def test_plain_bars_cannot_be_of_a_ribbed_grade(bars, grade):
    inputs = BEAM | {"bars": "3D16"} | bars
    assert "grade of ribbed bars" in refusal(inputs | {grade: "BjTS 420B"})
    assert not refusal(inputs | {grade: "BjTP 280"}) and not refusal(inputs | {grade: 375})
    with pytest.raises(fm.StudyError, match="grade of ribbed bars"):
        fm.evaluate("member", **inputs | {grade: "BjTS 420B"})


def test_each_case_may_have_the_grade_of_its_own_bars():
    inputs = {name: value for name, value in BEAM.items() if name != "fy"}
    cases = [{"bars": "4Ø12", "fy": "BjTP 280"}, {"bars": "4D13", "fy": "BjTS 420B"}]
    flags = fm.run(alone(inputs, grid={"beam": cases}), strict=True)["sweep"]["flags"]
    assert flagged(flags, "cracks_of_plain_bars").tolist() == [True, False]


def test_plain_top_bars_do_not_take_the_ribbed_grade_in_silence():
    inputs = CANTILEVER | {"top_bars": "4Ø12"}
    assert "top_fy is not given" in doubts(inputs)
    sweep = fm.run(alone(inputs | {"top_fy": "BjTP 280"}), strict=True)["sweep"]
    assert sweep["design_moment"] / 1e6 == approx(51, abs=1.5) and flagged(sweep["flags"], "cracks_of_plain_bars")


def test_a_copied_default_takes_its_bias_once():
    strength = {"dist": "lognormal", "bias": 1.125, "cov": 0.07}
    tables = {"random": {"fy": strength, "top_fy": strength}, "uncertainty": {"outputs": ["top_fy"]}}
    found = fm.run(alone(CANTILEVER | {"top_bars": "4D19"}, **tables))["uncertainty"]
    assert (found["mean"].item(), found["std"].item()) == approx((1.125 * 420, 0.07 * 1.125 * 420), rel=2e-3)


def test_a_bias_on_top_of_a_biased_formula_is_doubted():
    def with_bias(own):
        random = {"fc": {"dist": "lognormal", "bias": 1.2, "cov": 0.15}}
        random["concrete_modulus"] = {"dist": "lognormal", "bias": own, "cov": 0.08}
        return doubts(CANTILEVER | {"top_bars": "4D19"}, random=random, uncertainty={"outputs": ["deflection"]})

    assert "its own bias acts on top" in with_bias(1.1) and not with_bias(1)


def test_the_scatter_of_an_absent_jacket_takes_no_mesh_away():
    inputs = BEAM | {"bars": "2D13", "v_f": 0.02}
    random = {"jacket_thickness": {"dist": "normal", "cov": 0.1}, "width": {"dist": "normal", "cov": 0.001}}
    found = fm.run(alone(inputs, random=random, uncertainty={"outputs": ["moment_capacity"], "samples": 64}))
    assert found["uncertainty"]["mean"].item() / 1e6 == approx(moments(inputs), rel=1e-3)


JACKETED = BEAM | {"span": 5000, "bars": "3D16", "flange_thickness": 200, "flange_width": 1000, "v_f": 0.02}
JACKETED |= {"jacket_thickness": 25, "jacket_height": 100, "jacket_fc": 35, "initial_moment": 0}


@pytest.mark.parametrize(("needed", "feasible"), [(298, True), (302, False)])
def test_a_design_stays_on_the_free_web_of_300_mm(needed, feasible):
    design = {"vary": {"jacket_height": [0, 500]}, "checks": {"high": f"jacket_height >= {needed}"}}
    results = fm.run(alone(JACKETED, design=design))
    assert results["design"]["feasible"] == feasible and results["design"]["nearest_jacket_height"] <= 300
    assert "runs into a flange" in warnings_of(results)


def test_a_design_carries_the_flags_of_the_member_that_it_chooses():
    inputs = BEAM | {"span": 5000, "bars": "3D16", "frp_layers": 1, "frp_width": 200, "initial_moment": 0}
    design = {"vary": {"frp_width": [50, 600]}, "checks": STRONG_ENOUGH}
    results = fm.run(alone(inputs | {"dead_load": 12, "live_load": 17}, design=design))
    assert results["design"]["frp_width"] > 250 and flagged(results["design_member"]["flags"], "frp_wider_than_member")
    assert "Flag frp_wider_than_member on the chosen member" in warnings_of(results)


def test_a_calibration_cannot_end_on_an_impossible_member():
    tables = {
        "random": {"load": {"dist": "normal", "mean": 300, "std": 10}},
        "limit_states": {"g": "jacket_height - load"},
        "calibration": {"factors": {"jacket_height": [100, 500]}, "target_beta": 3},
    }
    with pytest.raises(fm.StudyError, match=r"found jacket_height = 33\d.*runs into a flange"):
        fm.run(alone(JACKETED, **tables))


def test_a_calibration_carries_the_flags_of_the_member_that_it_finds():
    tables = {
        "random": {"load": {"dist": "normal", "mean": 300, "std": 10}},
        "limit_states": {"g": "frp_width - load"},
        "calibration": {"factors": {"frp_width": [100, 500]}, "target_beta": 3},
    }
    results = fm.run(alone(BEAM | {"bars": "3D16", "frp_layers": 1, "frp_width": 200}, **tables))
    assert "Flag frp_wider_than_member on the calibrated member" in warnings_of(results)


@pytest.fixture
def tests(tmp_path):
    """Two simple beams under third-point loads, each of which carried just what the model gives for it alone."""
    rows = ["width,height,depth,steel_area,span,Pu (N)"]
    for row in ((150, 250, 205, 226, 2400), (300, 550, 505, 1200, 5500)):
        beam = dict(zip(rows[0].split(",")[:5], row, strict=True)) | {"fc": "K-300", "fy": 420}
        rows.append(",".join(map(str, [*row, fm.evaluate("member", "load_capacity", **beam)["load_capacity"].item()])))
    (tmp_path / "t.csv").write_text("\n".join(rows))
    return {"file": str(tmp_path / "t.csv"), "measured": {"load_capacity": "Pu"}}


FLOOR_BEAM = BEAM | {"span": 5000, "bars": "3D19", "dead_load": 15, "live_load": 15}


def test_specimens_take_neither_the_study_s_line_loads_nor_its_preload(tests):
    study = alone(FLOOR_BEAM | {"frp_layers": 1}, derived={"initial_moment": "dead_moment"})
    results = fm.run(study | {"tests": tests | {"columns": {"frp_layers": 0}}}, strict=True)
    assert results["tests"]["bias"].item() == approx(1)
    assert "to the study's own member: dead_load, initial_moment, live_load" in warnings_of(results)


def test_specimens_do_not_take_the_study_s_supports_and_either_answer_ends_the_doubt(tests):
    study = alone(FLOOR_BEAM | {"support": "fixed"}, tests=tests, sweep={"outputs": ["moment_capacity"]})
    results = fm.run(study)
    assert results["tests"]["bias"].item() == approx(1) and "no column for support" in doubts_of(results)[0]
    for support in ("simple", "fixed"):
        said = fm.run(study | {"tests": tests | {"columns": {"support": support}}})
        assert "support" not in "".join(doubts_of(said)).replace("[tests] column support", "")
        assert (said["tests"]["bias"].item() == approx(1)) == (support == "simple")


def test_a_loading_is_doubted_beside_a_member_of_the_study_s_own_and_taken_without_one(tests):
    own = BEAM | {"span": 5000, "bars": "3D19", "loading": "central"}
    assert "no column for loading" in doubts(own, tests=tests)
    assert not doubts({"fc": 25, "fy": 420, "loading": "central"}, tests=tests)


def test_drawing_data_is_a_note_and_cycles_or_an_absent_part_a_doubt():
    inputs = FLOOR_BEAM | {"stirrups": "D10-150", "stirrup_fy": 280}
    short = {"sweep": {"outputs": ["moment_capacity"]}}
    assert "Not needed: span, dead_load, live_load, stirrup_fy" in warnings_of(
        fm.run(alone(inputs, **short), strict=True)
    )
    assert doubts(inputs | {"cycles": 1e6, "jacket_fc": 30}, **short).startswith("Unused: cycles, jacket_fc.")


def test_unread_data_in_format_1_is_a_note_though_some_checks_need_later_names():
    inputs = {"width": 250, "height": 500, "depth": 440, "steel_area": 900, "fc": 25, "fy": 420, "span": 5000}
    results = fm.run({"model": "member", "inputs": inputs, "sweep": {"outputs": ["moment_capacity"]}}, strict=True)
    assert "Not needed: span" in warnings_of(results)


@pytest.mark.parametrize(
    ("own", "name"),
    [
        ({"loading": "uniform"}, "loading"),
        ({"flange_thickness": 120, "flange_width": 900}, "flange_thickness"),
        ({"mass_loss": 0.1}, "steel_loss"),
    ],
)
def test_specimens_of_several_series_take_no_loading_or_part_in_silence(tests, own, name):
    assert f"no column for {name}" in doubts(BEAM | {"span": 5000, "bars": "3D19"} | own, tests=tests)


def test_a_column_of_areas_overrules_the_study_s_count_of_bars(tests):
    results = fm.run(alone(BEAM | {"span": 5000, "bar_count": 4, "bar_diameter": 19}, tests=tests), strict=True)
    assert results["tests"]["bias"].item() == approx(1)


@pytest.mark.parametrize(("depth", "agrees"), [(457, True), (458, False)])
def test_a_second_layer_cannot_lie_in_the_cover(depth, agrees):
    assert (not refusal(BEAM | {"bars": "4D19", "bars_2": "2D16", "depth_2": depth})) == agrees


@pytest.mark.parametrize(("area", "agrees"), [(186, False), (187, True), (206, True), (207, False)])
def test_a_slab_s_area_must_be_that_of_its_spacing(area, agrees):
    """D10-400 is 196.3 mm² in a metre."""
    assert (not refusal(SLAB | {"bar_diameter": 10, "bar_spacing": 400, "steel_area": area})) == agrees


@pytest.mark.parametrize(("v_f", "agrees"), [(0.02, True), (0.06, False)])
def test_a_volume_fraction_is_doubted_beside_layers_that_give_another(v_f, agrees):
    """Four layers of 1 mm wire at 12.5 mm give 2.01 % of 25 mm."""
    plate = {"width": 200, "height": 25, "fc": 30, "mesh_layers": 4, "wire_diameter": 1, "wire_spacing": 12.5}
    assert ("differs by over 5 %" not in doubts(plate | {"v_f": v_f})) == agrees


def test_a_case_may_add_a_cover_and_a_diameter_that_agree_with_the_rest():
    inputs = {"width": 250, "height": 500, "fc": 25, "fy": 420, "depth": 450, "steel_area": 850}
    assert not doubts(inputs, grid={"beam": [{"name": "short"}, {"cover": 40, "bar_diameter": 19}]})


def test_the_spacing_of_counted_bars_may_scatter_and_that_beside_a_plain_area_is_doubted():
    inputs = BEAM | {"bar_spacing": 70, "service_moment": 6e7}
    tables = {"random": {"bar_spacing": {"dist": "normal", "cov": 0.1}}, "uncertainty": {"outputs": ["crack_width"]}}
    assert not doubts(inputs | {"bars": "3D19"}, **tables)
    assert "while steel_area stays" in doubts(inputs | {"steel_area": 850, "bar_diameter": 19}, **tables)


def test_cases_are_held_to_the_code_s_checks_that_each_would_have_alone():
    inputs = FLOOR_BEAM | {"stirrup_fy": 280, "initial_moment": 0}
    design = {"choose": ["option"], "minimize": "frp_layers", "code_checks": True}
    glued = {"frp_layers": 1, "frp_end": 2400, "stirrups": "D10-150"}
    assert "gives no stirrup_area in bare" in doubts(inputs, grid={"option": [{"name": "bare"}, glued]}, design=design)
    cases = {"option": [{"name": "bare", "stirrup_area": 0}, glued]}
    together = fm.run(alone(inputs, grid=cases, design=design), strict=True)
    by_itself = fm.run(alone(inputs, grid={"option": [glued]}, design=design))["design_space"]["margin"].isel(option=0)
    assert by_itself.sel(check="development") < 0 and "shear" not in together["design"].attrs["unchecked"]
    assert together["design_space"]["margin"].isel(option=1).sel(check=by_itself["check"]).values == approx(
        by_itself.values
    )


def test_a_measured_curve_in_another_unit_stops_the_run():
    def with_loads(loads):
        return fm.run(alone(FLOOR_BEAM, curves={"points": 9, "measured": [{"load": loads, "deflection": [0, 9]}]}))

    assert with_loads([0, "56 kN"])["measured_curves"]["load"].max() == 56000
    with pytest.raises(fm.StudyError, match="greatest load of 56 N"):
        with_loads([0, 56])
