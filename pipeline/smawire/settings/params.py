"""A study's settings and their defaults, which describe the 2011 rig.

templates/params.yaml explains each one to the user.
"""

from collections.abc import Iterable
from typing import Annotated, Any, Literal, Self, TypeVar

import numpy as np
from pydantic import Field, ValidationError, model_validator

from smawire.errors import InputError
from smawire.phrases import listed
from smawire.physics import Array
from smawire.physics.alloy import Alloy, transformation_is_ordered
from smawire.physics.leads import Lead, conductivity_of_type
from smawire.settings.logs import Logs
from smawire.settings.section import ANY_CASE, Positive, Section, SettingError

NotNegative = Annotated[float, Field(ge=0)]
Share = Annotated[float, Field(gt=0, lt=1)]
Emissivity = Annotated[float, Field(ge=0, le=1)]
Diameter = Annotated[float, Field(ge=0.001, le=50)]
Length = Annotated[float, Field(ge=5)]
Percent = Annotated[float, Field(ge=0, le=100)]
METER_ALONE_K = 0.58  # the standard uncertainty of a temperature, without its sensor's
_USUAL_THERMOCOUPLE_CHANNEL = "103"

AnySection = TypeVar("AnySection", bound=Section)


class WireSize(Section):
    """The size of the wire, or of several wires that differ only in diameter."""

    diameter_mm: Diameter | Annotated[tuple[Diameter, ...], Field(min_length=1)] = 0.5
    length_mm: Length = 500.0
    # One length, or one for each load in MPa. Read it with `gauge_mm_at` or `gauges_m`.
    gauge_length_mm: Length | Annotated[dict[NotNegative, Length], Field(min_length=1)] = 450.0

    @model_validator(mode="after")
    def _gauge_fits_and_diameters_differ(self) -> Self:
        if self.longest_gauge_mm > self.length_mm:
            raise SettingError(
                f"gauge_length_mm ({self.longest_gauge_mm:g}) exceeds "
                f"length_mm ({self.length_mm:g}), but the voltage taps lie between the clamps",
                ("gauge_length_mm",),
                ("length_mm",),
            )
        if len(set(self.diameters_mm)) < len(self.diameters_mm):
            raise SettingError("diameter_mm lists a diameter twice", ("diameter_mm",))
        return self

    @property
    def diameters_mm(self) -> tuple[float, ...]:
        """Every wire's diameter. The first is the wire that the others are compared with."""
        return self.diameter_mm if isinstance(self.diameter_mm, tuple) else (self.diameter_mm,)

    @property
    def diameter_m(self) -> float:
        """The diameter of the first wire, in metres."""
        return self.diameters_mm[0] / 1000

    @property
    def longest_gauge_mm(self) -> float:
        """The longest gauge length of any load, for a rough estimate that knows no load."""
        if isinstance(self.gauge_length_mm, dict):
            return max(self.gauge_length_mm.values())
        return self.gauge_length_mm

    def gauge_mm_at(self, load_mpa: float) -> float:
        """Return the length between the voltage taps at this load, in mm.

        Raises InputError if the lengths are given by load, and this load has none.
        """
        if not isinstance(self.gauge_length_mm, dict):
            return self.gauge_length_mm
        self._require_gauge_lengths([load_mpa])
        return self.gauge_length_mm[load_mpa]

    def gauges_m(self, loads_mpa: Iterable[float]) -> Array:
        """Return the gauge length in metres for each of these loads, such as `points.load_mpa`."""
        loads = list(loads_mpa)
        self._require_gauge_lengths(loads)
        return np.array([self.gauge_mm_at(load) for load in loads], dtype=float) / 1000

    def _require_gauge_lengths(self, loads_mpa: list[float]) -> None:
        """Raise InputError if gauge_length_mm is given by load, and lacks one of these loads."""
        if not isinstance(self.gauge_length_mm, dict):
            return
        missing = sorted(set(loads_mpa) - set(self.gauge_length_mm))
        if not missing:
            return
        stated = [f"{load:g}: {mm:g}" for load, mm in self.gauge_length_mm.items()]
        to_add = [f"{load:g}: LENGTH" for load in missing]
        raise InputError(
            "params.yaml: wire.gauge_length_mm has no length for the runs at "
            f"{listed(f'{load:g}' for load in missing)} MPa. Measure the distance between the "
            "voltage taps under that load, with the wire hot. Then write "
            f"gauge_length_mm: {{{', '.join(stated + to_add)}}}"
        )

    @property
    def slenderness(self) -> float:
        """The diameter of the first wire over its length between the clamps."""
        return self.diameters_mm[0] / self.length_mm


class Channels(Section):
    """The channel number, or the name of the column, that holds each quantity in the logs."""

    wire_voltage: str = "101"
    shunt_voltage: str | None = "102"
    current: str | None = None
    wire_temperature: str | None = _USUAL_THERMOCOUPLE_CHANNEL  # None: from the wire's resistance
    ambient_temperature: str | None = "104"
    pressure: str | None = None

    def in_use(self) -> dict[str, str]:
        """Return the channel of each quantity that is read. A current replaces the shunt."""
        unused = "shunt_voltage" if self.current else "current"
        return {role: name for role, name in self if name is not None and role != unused}

    @model_validator(mode="after")
    def _each_channel_has_one_role(self) -> Self:
        if self.current is None and self.shunt_voltage is None:
            raise SettingError("set either shunt_voltage or current", ("shunt_voltage",))
        role_of_channel: dict[str, str] = {}
        for role, channel in self.in_use().items():
            if earlier := role_of_channel.get(channel):
                message = f"{earlier} and {role} are both channel {channel}"
                raise SettingError(message, (role,), (earlier,))
            role_of_channel[channel] = role
        return self


class Thermocouple(Section):
    """The thermocouple on the wire, and its leads."""

    type: Annotated[Literal["b", "e", "j", "k", "n", "r", "s", "t"], ANY_CASE] = "e"
    cold_junction_c: Annotated[float, Field(ge=-50, le=100)] | None = None
    lead_diameter_mm: Annotated[float, Field(ge=0, le=5)] = 0.08
    lead_conductivity_w_mk: Positive | None = None  # None follows the type; read it from `lead`
    lead_emissivity: Annotated[float, Field(gt=0, le=1)] = 0.2

    @property
    def lead(self) -> Lead:
        """One lead in SI units, with the type's conductivity unless another is set."""
        conductivity_w_mk = self.lead_conductivity_w_mk or conductivity_of_type(self.type)
        return Lead(self.lead_diameter_mm / 1000, conductivity_w_mk, self.lead_emissivity)


class Resistance(Section):
    """How the resistance gives the temperature: R = R(at_c)·(1 + per_k·(T − at_c))."""

    per_k: Annotated[float, Field(ge=1e-5, le=0.02)] | None = None
    at_c: Annotated[float, Field(ge=-100, le=500)] = 20.0


class Steady(Section):
    """The rule by which a step of current counts as steady."""

    readings: Annotated[int, Field(ge=3)] = 10
    tolerance: Share = 0.01
    current_tolerance: Share = 0.02


class Radiation(Section):
    """Emissivities that are used in place of those from the vacuum runs."""

    emissivity: Emissivity | dict[NotNegative, Emissivity] | None = None
    by_diameter_mm: dict[Diameter, Emissivity] = {}

    def given(self, load_mpa: float, diameter_mm: float) -> float | None:
        """Return the emissivity that is set for this load and wire, or None if none is set."""
        if diameter_mm in self.by_diameter_mm:
            return self.by_diameter_mm[diameter_mm]
        if isinstance(self.emissivity, dict):
            return self.emissivity.get(load_mpa)
        return self.emissivity


class Air(Section):
    """The temperature at which the air's coefficient of expansion, 1/T, is taken."""

    expansion: Annotated[Literal["ambient", "film"], ANY_CASE] = "ambient"


class Material(Section):
    """The wire's alloy. The defaults are a maker's figures for NiTi."""

    density_kg_m3: Positive = Alloy.density_kg_m3
    specific_heat_j_kgk: Positive | None = None  # the drift correction then takes the measured one
    conductivity_w_mk: Positive = Alloy.conductivity_w_mk
    latent_heat_j_kg: NotNegative = Alloy.latent_heat_j_kg
    heating_c: tuple[float, float] = Alloy.heating_c
    cooling_c: tuple[float, float] = Alloy.cooling_c

    @model_validator(mode="after")
    def _ranges_are_ordered(self) -> Self:
        if not transformation_is_ordered(self.heating_c, self.cooling_c):
            message = "heating_c must rise, and cooling_c must fall and not lie above heating_c"
            if self.heating_c[0] >= self.heating_c[1]:
                raise SettingError(message, ("heating_c",))
            raise SettingError(message, ("cooling_c",), ("heating_c",))
        return self

    def alloy(self) -> Alloy:
        """Return these settings as an Alloy, with the usual specific heat if none is set."""
        return Alloy(**{name: value for name, value in self if value is not None})


class Corrections(Section):
    """A switch for each correction, and the accommodation coefficient of air on the wire."""

    leads: bool = False
    pickup: bool = False
    clamps: bool = False
    drift: bool = False
    rarefaction: bool = False
    accommodation: Annotated[float, Field(gt=0, le=1)] = 0.9


# The flags that fit.leave_out may name. Each correction has one, with the name of its switch.
_CORRECTION_FLAGS = [name for name, default in Corrections() if default is False]
_OTHER_FLAGS = [
    "emissivity_range",
    "jar",
    "outlier",
    "radiation",
    "stopped_early",
    "transformation",
]
FlagName: Any = Literal[*sorted(_CORRECTION_FLAGS + _OTHER_FLAGS)]


class Fit(Section):
    """Which law is fitted, and to which points."""

    angle_law: Annotated[Literal["polynomial", "cosine"], ANY_CASE] = "polynomial"
    tie_a_to_n: tuple[NotNegative, ...] = (100.0,)
    steps: Annotated[Literal["hottest", "all"], ANY_CASE] = "hottest"
    leave_out: tuple[Annotated[FlagName, ANY_CASE], ...] = ()


class Compare(Section):
    """How loads, wires and campaigns are compared."""

    significance: Share = 0.05
    equivalence_percent: Positive = 4.0
    same_mounting: bool = False


class Uncertainty(Section):
    """Standard uncertainties (k = 1). docs/method.md says where each default comes from."""

    diameter_percent: Percent = 1.0
    gauge_length_mm: NotNegative = 1.0
    shunt_percent: Percent = 0.5
    voltage_ppm: NotNegative = 17.0
    voltage_offset_uv: NotNegative = 29.0
    shunt_offset_uv: NotNegative = 2.0
    wire_temperature_k: NotNegative = 1.1
    ambient_temperature_k: NotNegative = METER_ALONE_K
    pressure_percent: Percent = 1.0
    air_conductivity_percent: Percent = 1.0
    air_viscosity_percent: Percent = 0.5
    emissivity_percent: Percent = 1.0
    assumed_emissivity_percent: Percent = 10.0
    resistance_per_k_percent: Percent = 2.0
    leads_percent: Percent = 20.0
    clamps_percent: Percent = 20.0
    heat_capacity_percent: Percent = 5.0
    accommodation: Annotated[float, Field(ge=0, le=0.5)] = 0.05


class Figures(Section):
    """How the figures look, and in which formats they are written."""

    dpi: Annotated[int, Field(ge=50, le=1200)] = 300
    width_mm: Annotated[float, Field(ge=70, le=400)] = 170.0
    title: bool = False
    svg: bool = False
    left_out: bool = True
    style: str | None = None


class Params(Section):
    """All the settings of a study."""

    wire: WireSize = WireSize()
    shunt_ohm: Positive = 0.05
    jar_diameter_mm: Positive = 457.0
    channels: Channels = Channels()
    thermocouple: Thermocouple = Thermocouple()
    resistance: Resistance = Resistance()
    logs: Logs = Logs()
    steady: Steady = Steady()
    radiation: Radiation = Radiation()
    air: Air = Air()
    material: Material = Material()
    fit: Fit = Fit()
    compare: Compare = Compare()
    corrections: Corrections = Corrections()
    uncertainty: Uncertainty = Uncertainty()
    figures: Figures = Figures()

    @model_validator(mode="before")
    @classmethod
    def _thermocouple_unless_by_resistance(cls, given: Any) -> Any:
        """Return the settings with channels.wire_temperature filled in, if it is absent or null.

        It is None if resistance.per_k is set, and else the usual channel.
        """
        if not isinstance(given, dict):
            return given
        channels = given.get("channels", {})
        if not isinstance(channels, dict) or channels.get("wire_temperature"):
            return given
        resistance = given.get("resistance")
        has_coefficient = isinstance(resistance, dict) and resistance.get("per_k")
        channel = None if has_coefficient else _USUAL_THERMOCOUPLE_CHANNEL
        return given | {"channels": channels | {"wire_temperature": channel}}

    @model_validator(mode="after")
    def _a_thermometer_does_not_transform(self) -> Self:
        if self.by_resistance and self.material.latent_heat_j_kg:
            raise SettingError(
                "resistance.per_k cannot give the temperature of a wire that transforms, such as "
                "NiTi: its resistance follows its phase and its past, and is no function of "
                "temperature. Use a thermocouple; or, for a metal such as platinum, set "
                "material.latent_heat_j_kg to 0",
                ("resistance", "per_k"),
            )
        return self

    @model_validator(mode="after")
    def _wire_fits_in_the_jar(self) -> Self:
        if self.jar_diameter_mm <= max(*self.wire.diameters_mm, self.thermocouple.lead_diameter_mm):
            raise SettingError(
                "jar_diameter_mm must exceed wire.diameter_mm and thermocouple.lead_diameter_mm",
                ("jar_diameter_mm",),
            )
        return self

    @property
    def has_leads(self) -> bool:
        """Whether the wire's temperature comes from a sensor with leads that cool it."""
        return self.thermocouple.lead_diameter_mm > 0 and not self.by_resistance

    @property
    def by_resistance(self) -> bool:
        """Whether the wire's temperature comes from its own resistance."""
        return self.channels.wire_temperature is None

    def changed(self, section: str, **values: object) -> "Params":
        """Return a copy with these settings of one section changed. They are not validated."""
        changed_section = getattr(self, section).model_copy(update=values)
        return self.model_copy(update={section: changed_section})


def from_arguments(section: type[AnySection], given: dict[str, Any]) -> AnySection:
    """Return a section made from a function's arguments, or raise InputError for the wrong ones."""
    try:
        return section.model_validate(given)
    except ValidationError as error:
        problems = []
        for fault in error.errors():
            # A fault that lies between two arguments has no location of its own.
            problems.append(f"{fault['loc'][0]}: {fault['msg']}" if fault["loc"] else fault["msg"])
        raise InputError(*problems) from None
