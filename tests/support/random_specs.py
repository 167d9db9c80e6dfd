"""Spec files with random combinations of the supported options, for a given series."""

import numpy as np

from tests.support.specs import datevalue

MODELS = ("arima", "automdl", "pickmdl", "none")
_MODEL_SHARES = (0.5, 0.25, 0.15, 0.1)
_LISTED = "(2 1 0)(0 1 1) X\n(0 1 1)(0 1 1) {}\n(0 1 2)(0 1 1) X\n(1 1 1)(1 0 0)\n"
_REGULAR = ("(0 1 1)", "(0 1 1)", "(0 1 2)", "(1 1 0)", "(2 1 0)", "(1 1 1)")
_AUTOMDL = (
    ("maxorder=(3 1)", "maxorder=(1 1)", "maxorder=(2 2)", "maxorder=(2 0)"),
    ("maxdiff=(1 1)", "maxdiff=(1 0)", "diff=(1 1)", "diff=(1 0)"),
    ("mixed=no",),
    ("balanced=yes",),
    ("checkmu=no", "acceptdefault=yes"),
)
_PICKMDL = (
    ("file='star.mdl'", "file='plain.mdl'"),
    ("method=best",),
    ("identify=all",),
    ("fcstlim=5", "qlim=20", "overdiff=0.7"),
    ("outofsample=yes",),
)
_OUTLIER = (("types=all", "types=ao"), ("critical=3.3", "critical=(3 4.5 3.5)", "critical=(,3)"))
_FILTERS = ("x11default", "s3x3", "s3x5", "s3x9", "stable")
_USER_TYPES = ("user", "ao", "ls", "so", "seasonal", "td", "holiday", "transitory")
_TRANSFORMS = (*["function=log"] * 6, *["function=auto", "function=none"] * 2)
_POWERS = ("function=sqrt", "power=0.3")


class RandomSpec:
    """One draw. Only combinations that the Census program's manual rules out are avoided."""

    def __init__(self, series, rng, model=None):
        self.series, self.rng, self.files = series, rng, {}
        self.monthly = series.frequency == 12
        self.model = model or rng.choice(MODELS, p=_MODEL_SHARES)
        self.modelled = self.model != "none"
        self.seats = self.modelled and self.chance(0.15)
        self.transform = self.one(*_TRANSFORMS, *_POWERS * (self.modelled and not self.seats))
        if not self.modelled and "auto" in self.transform:
            self.transform = "function=log"
        self.fixed_seasonal = self.modelled and self.chance(0.15)
        self.x11_calendar = not self.seats and self.chance(0.1)

    def write(self, folder):
        blocks = {"series": self._series(), "transform": [self.transform, *self._priors()]}
        if self.modelled:
            blocks |= {"regression": self._regression(), self.model: self._model()}
            blocks |= self._sometimes(0.5, "outlier", self.some(_OUTLIER))
            ends = (("maxlead=24", "maxlead=36"), ("maxback=12",))
            blocks |= self._sometimes(0.2 * (not self.seats), "forecast", self.some(ends))
        blocks |= {"seats": []} if self.seats else {"x11": self._x11()}
        blocks |= {"x11regression": self._x11_regression()} if self.x11_calendar else {}
        blocks |= self._sometimes(0.2, "force", self._force())
        if not blocks.get("regression", True):
            del blocks["regression"]
        text = "".join(name + "{" + "\n  ".join(own) + "}\n" for name, own in blocks.items())
        for name, content in (self.files | {"s.spc": text}).items():
            if name in text or name == "s.spc":
                (folder / name).write_text(content)
        return text

    def chance(self, share):
        return bool(self.rng.random() < share)

    def one(self, *options):
        return options[self.rng.integers(len(options))]

    def some(self, groups, share=0.4):
        return [self.one(*group) for group in groups if self.chance(share)]

    def date(self, low=0.3, high=0.7):
        period = self.series.start + int(self.rng.uniform(low, high) * len(self.series))
        return f"{period.year}.{period.season}"

    def _sometimes(self, share, name, arguments):
        return {name: arguments} if self.chance(share) else {}

    def _numbers(self, name, values):
        self.files[name] = "".join(f"{value:.5f}\n" for value in values)
        return [f"file='{name}'", f"start={self.date(0, 0)}"]

    def _series(self):
        series = self.series
        if self.chance(0.15):
            self.files["s.dat"] = "".join(f"{value:12.2f}\n" for value in series.values)
            data = ["format='(f12.2)'", f"start={self.date(0, 0)}"]
        else:
            self.files["s.dat"], data = datevalue(series), ["format=datevalue"]
        spans = [f"span=({self.date(0.02, 0.1)}, )"]
        spans += [f"modelspan=(, {self.date(0.9, 0.97)})"] * self.modelled
        return ["file='s.dat'", f"period={series.frequency}", *data, *self.some([spans], 0.15)]

    def _priors(self):
        if self.transform != "function=log" or not self.chance(0.25):
            return []
        factors = 1 + self.rng.normal(0, 0.02, len(self.series) + 48)
        kind = self.one("permanent", "temporary")
        return [*self._numbers("prior.dat", factors), "mode=ratio", f"type={kind}"]

    def _model(self):
        if self.model == "automdl":
            return self.some(_AUTOMDL, 0.3)
        if self.model == "pickmdl":
            self.files |= {"star.mdl": _LISTED.format("*"), "plain.mdl": _LISTED.format("X")}
            return self.some(_PICKMDL[self.fixed_seasonal :])
        seasonal = self.one("", "(1 0 0)") if self.fixed_seasonal else "(0 1 1)"
        return [f"model={self.one(*_REGULAR)}{seasonal}"]

    def _regression(self):
        variables, tests = self._calendar() if not self.x11_calendar else ([], [])
        if self.fixed_seasonal:
            variables.append(self.one("seasonal", "sincos[1,2]", f"seasonal/{self.date()}/"))
        ramp = f"rp{self.date(0.3, 0.4)}-{self.date(0.5, 0.6)}"
        events = [f"{kind}{self.date()}" for kind in ("ao", "ls", "tc")]
        variables += self.some([["const"], [*events, ramp]], 0.2)
        own = self._user() if self.chance(0.15) else []
        tests += ["user"] * bool(own and self.chance(0.4))
        if not own and len(variables) == 1 and self.transform == "function=log":
            is_single = variables[0].startswith(("easter[8]", "ao", "ls", "tc", "thank", "labor"))
            own = ["b=(0.02f)"] * (is_single and self.chance(0.5))
        listed = {"variables": variables, "aictest": tests}
        own += [f"{name}=({' '.join(words)})" for name, words in listed.items() if words]
        return own + ["aicdiff=2"] * bool(tests and self.chance(0.25))

    def _calendar(self):
        forms = ["td", "td", "td1coef", "tdnolpyear", "lpyear", f"td/{self.date()}/"]
        days = self.some([forms + ["tdstock[31]"] * self.monthly])
        holidays = ["easter[8]", "easter[1]", "easter[1] easter[15]"]
        holidays = self.some([holidays + ["thank[1]", "labor[8]"] * self.monthly], 0.3)
        tested = days[0].split("/")[0].split("[")[0] if days else "td"
        return days + holidays, self.some([[tested], ["easter"]], 0.25)

    def _user(self):
        values = self.rng.normal(0, 1, len(self.series) + 48)
        centring = self.some([["centeruser=mean", "centeruser=seasonal"]])
        kind = self.one(*_USER_TYPES)
        return ["user=own", *self._numbers("own.dat", values), f"usertype={kind}", *centring]

    def _x11(self):
        modes = {"function=log": ("logadd", "pseudoadd"), "function=none": ("add",)}
        modes = [f"mode={mode}" for mode in modes.get(self.transform, ())]
        seasons = "jan feb" if self.monthly else "q1"
        sigmas = ("all", "signif", f"select sigmavec=({seasons})")
        groups = [
            [f"seasonalma={name}" for name in _FILTERS],
            [f"calendarsigma={name}" for name in sigmas],
            ["sigmalim=(1.8 2.8)"],
            ["trendma=13" if self.monthly else "trendma=5"],
            *[["final=ao", "final=(ao ls tc)", "final=user"]] * self.modelled,
        ]
        return self.some(groups, 0.25) + self.some([modes] * bool(modes), 0.15)

    def _x11_regression(self):
        variables = self.one("td", "td", "td easter[8]")
        return [f"variables=({variables})", *self.some([["aictest=td"], ["prior=yes"]], 0.3)]

    def _force(self):
        targets = ("original", "calendaradj", "permprioradj", "both")
        groups = [[f"target={name}" for name in targets], ["usefcst=no"]]
        groups.append(["start=oct" if self.monthly else "start=q3"])
        if self.chance(0.5):
            return ["type=denton", *self.some(groups)]
        return ["type=regress", *self.some([*groups, ["lambda=1", "lambda=0.5"], ["rho=0.8"]])]


def drawn(pool, seed, number, model=None):
    """The draw of this number. It does not depend on how many others are made."""
    rng = np.random.default_rng([seed, number])
    return RandomSpec(pool[rng.integers(len(pool))], rng, model)
