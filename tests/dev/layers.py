"""Which folder of C code may use which. docs/architecture.md says what each is for."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Layers:
    """A folder uses itself and those before it in `order`, unless `only` narrows that."""

    order: list[str]
    only: dict[str, list[str]] = field(default_factory=dict)
    sql: list[str] = field(default_factory=list)  # the folders that may run queries

    def allows(self, user: str, used: str) -> bool:
        narrowed = [allowed for group, allowed in self.only.items() if is_within(user, group)]
        return self.order.index(used) <= self.order.index(user) and all(
            any(is_within(used, group) for group in allowed) for allowed in narrowed)


def is_within(folder: str, group: str) -> bool:
    return f"{folder}/".startswith(f"{group}/")


def below(group: str, folders: str) -> list[str]:
    return [f"{group}/{folder}" for folder in folders.split()]


LAYERS = Layers(
    order=[
        *below("agent/learn", "common filter model candidates projects planner"),
        *below("agent", "base investigate store observe helper history"),
        *below("agent/source", "common workers kinds calls"),
        "agent/rescue",
        *below("agent/hoard", "index local pull ops send top"),
        *below("agent", "view plots"),
        *below("agent/lab", "traces simulate predict energy study"),
        *below("agent", "delegate lists doctor"),
        *below("agent/service", "bus core delegates fill query"),
        *below("agent/service/features",
               "locations background investigation projects trips privacy history prefetch"),
        *below("agent/service", "api main"),
        "agent/cli",
        *below("gui/app", "link widgets pages dialogs"),
        *below("gui", "app tray file-managers"),
    ],
    only={
        "agent/helper": ["agent/helper"],
        "gui/app": ["gui/app", "agent/plots", "agent/rescue"],
        "gui/tray": ["gui/tray", "gui/app/link"],
        "gui/file-managers": ["gui/file-managers"],
    },
    sql=["agent/store", "agent/history", "agent/hoard/index"],
)
