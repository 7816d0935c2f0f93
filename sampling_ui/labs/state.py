"""What the laboratories remember for a visitor."""

from sampling_core.studies import bueno

from ..visit.fields import Cached, Field, whole_numbers


class SequentialPoisson:
    turn = Field(100, link="turn")
    cutoff = Field(1.0, link="cutoff")
    out_of_scope = Field[list[int]]([], "out", whole_numbers)
    reps = Field(6_000, link="iterations")


class Coordination:
    n = Field(40, link="size")
    years = Field("", link="years", private=True)
    periods = Field(5, link="periods")
    births = Field(5, link="births")
    deaths = Field(5, link="deaths")
    change = Field(15, link="change")
    procedure = Field("sequential-poisson", link="procedure")
    permanent = Field(True, link="permanent")
    shift = Field(0.5, link="shift")
    way = Field("exhaustion", link="way")
    rotation_n = Field(3, link="size")
    pace = Field(0.08, link="pace")


class QSampling:
    setting = Field("stretched", link="setting")
    stretch = Field(0.0, link="stretch")
    q = Field("", link="q")
    together = Field[list[int]]([], "units", whole_numbers)
    n = Field(2, link="size")
    case = Field(1, link="case")
    largest = Field(400, link="largest")
    reps = Field(5_000, link="samples")
    study = Cached[dict[int, dict[str, bueno.Outcome]]]()


class Joint:
    design = Field("rao-sampford", link="design")
    approximation = Field("", link="approximation")
    ratio = Field(1.0, link="ratio")
    N = Field(40, link="units")
    keep_take_all = Field(True, link="keep")
