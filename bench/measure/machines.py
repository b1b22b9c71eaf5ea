"""Where contenders run. Each is an object file that defines twin_reset and twin_step."""

from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

from .tools import BENCH, ROOT, Workshop

DRIVER = BENCH / "twins" / "driver"
HARNESS = ROOT / "runtime" / "cortex_m"


@dataclass(frozen=True)
class Report:
    checksum: int
    costs: tuple[float, ...]


class Machine(Protocol):
    target: str
    objcopy: str
    compilers: list[list[str]]  # the first also builds the scenario

    def run(self, workshop: Workshop, source: Path, scenario: Path, steps: int,
            objects: list[Path]) -> list[Report]:
        """A report for each object, and then one for the JIT on `source` if it took part."""


@dataclass
class Host:
    """The one cost is the nanoseconds of a mean step."""

    rounds: int
    jit_race: Path | None = None
    link_options: tuple[str, ...] = ()

    target = "native"
    objcopy = "objcopy"
    compilers = [[*compiler, "-march=native", "-fPIC"] for compiler in
                 [["gcc", "-O2"], ["gcc", "-O3"], ["clang-19", "-O2"], ["clang-19", "-O3"]]]

    def run(self, workshop: Workshop, source: Path, scenario: Path, steps: int,
            objects: list[Path]) -> list[Report]:
        libraries = [path.with_suffix(".so") for path in [scenario, *objects]]
        for library in libraries:
            workshop.run("gcc", "-shared", *self.link_options, library.with_suffix(".o"),
                         "-o", library)
        race = [self.jit_race, source] if self.jit_race else [self.build_race(workshop)]
        lines = workshop.run(*race, str(self.rounds), *libraries).splitlines()
        return [Report(int(checksum), (float(time),)) for checksum, time in map(str.split, lines)]

    @staticmethod
    def build_race(workshop: Workshop) -> Path:
        race = workshop.folder / "race"
        if not race.exists():
            workshop.run("gcc", "-O2", DRIVER / "host.c", DRIVER / "race.c", "-ldl", "-o", race)
        return race


CORE = ["-mcpu=cortex-m4", "-mthumb", "-mfloat-abi=hard", "-mfpu=fpv4-sp-d16"]
# Left to themselves, both would turn a loop that shifts an array into newlib's far slower memmove.
ARM_GCC = ["arm-none-eabi-gcc", *CORE, "-fno-tree-loop-distribute-patterns"]
ARM_CLANG = ["clang-19", "--target=thumbv7em-none-eabihf", *CORE, "-ffreestanding", "-fshort-enums",
             "-fomit-frame-pointer"]
BOARD_MEMORY = """\
MEMORY {
    FLASH : ORIGIN = 0, LENGTH = 4M
    RAM : ORIGIN = 0x20000000, LENGTH = 4M
}
STACK_SIZE = 64K;
"""
# These describe the board below, and its shift.
METER = ["-DCMSDK_TIMER=0x40000000", "-DTIMER_HERTZ=25000000", "-DNANOSECONDS_PER_INSTRUCTION=256"]
QEMU = ["qemu-system-arm", "-machine", "mps2-an386", "-icount", "shift=8", "-display", "none",
        "-monitor", "none", "-serial", "none", "-semihosting", "-kernel"]


class CortexM4F:
    """The costs are the instructions of a mean step and of the worst."""

    target = "cortex-m4f"
    objcopy = "arm-none-eabi-objcopy"
    compilers = [[*command, level] for command in [ARM_GCC, ARM_CLANG] for level in ["-O2", "-O3"]]

    def run(self, workshop: Workshop, source: Path, scenario: Path, steps: int,
            objects: list[Path]) -> list[Report]:
        if not (workshop.folder / "memory.ld").exists():
            (workshop.folder / "memory.ld").write_text(BOARD_MEMORY)
            workshop.run(*ARM_GCC, "-O2", f"-I{HARNESS}", *METER, "-c", HARNESS / "startup.c",
                         HARNESS / "meter.c", DRIVER / "cortex_m.c")
        reports = []
        for contender in objects:
            workshop.run(*ARM_GCC, "-nostartfiles", "-L.", "-T", HARNESS / "image.ld", "startup.o",
                         "meter.o", "cortex_m.o", scenario, contender, "-o", "image")
            numbers = workshop.run(*QEMU, "image").split()[-3:]
            checksum, total, worst = (int(number, 16) for number in numbers)
            reports.append(Report(checksum, (total / steps, worst)))
        return reports
