"""The models that a search calls, if any."""

from dataclasses import dataclass

from lingcomp.errors import OptionError
from lingcomp_evaluation.models.calls import Model
from lingcomp_evaluation.models.naming import model_from, parse_prices
from lingcomp_evaluation.protocol import Panel
from lingcomp_evolution.settings import Settings


@dataclass(frozen=True)
class Models:
    panel: Panel | None
    mutators: list[Model]

    @classmethod
    def of(cls, settings: Settings) -> "Models":
        prices = parse_prices(settings.prices)
        readers, mutators = (
            [model_from(each, prices) for each in given] for given in (settings.readers, settings.mutators)
        )
        rebuilder, judge = (each and model_from(each, prices) for each in (settings.rebuilder, settings.judge))
        given = [*settings.readers, *settings.mutators, settings.rebuilder, settings.judge]
        names = {"", *(each for each in given if isinstance(each, str))}
        names |= {model.name for model in (*readers, *mutators, rebuilder, judge) if model}
        if unused := sorted(prices.keys() - names):
            raise OptionError(f"there is a price for {unused[0]}, but no model of that name")
        return cls(Panel(readers, rebuilder, judge, settings.direct_only) if readers else None, mutators)
