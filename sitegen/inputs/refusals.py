"""Read errors that are reported only as remarks if something else in the file can be read."""

from sitegen.core.errors import InputError


class NoTable(InputError):
    """There are no periods with values beside them, as on a sheet of notes."""


class OtherFrequency(InputError):
    """The data are neither monthly nor quarterly."""


class SetAside(OtherFrequency):
    """A sound JSON, XML or PC-Axis file has nothing to adjust. Beside other data it is no fault."""


class UnnamedRates(InputError):
    """Several rates of change share all their labels, so that no setting could part them."""
