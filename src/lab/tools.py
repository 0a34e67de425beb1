"""Finds the programs that the user installs: a JDK, Maven and, for tests, Chromium."""

import functools
import os
import re
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

from lab.project import ROOT, Failure, run

OLDEST_JAVA = 17
# Left alone, Java writes in the machine's code page. Which property counts depends on its version.
UTF8 = [
    f"-D{name}.encoding=UTF-8" for name in ("file", "stdout", "stderr", "sun.stdout", "sun.stderr")
]


@dataclass(frozen=True)
class Tools:
    """One JDK for both Maven and the kernel, which left alone may each pick another."""

    java: Path
    mvn: str

    def environment(self) -> dict[str, str]:
        path = os.pathsep.join([str(self.java.parent), os.environ.get("PATH", os.defpath)])
        env = {**os.environ, "JAVA_HOME": str(self.java.parents[1]), "PATH": path}
        # In these locales, Java on Linux can open no file with an accent in its path.
        if env.get("LC_ALL") in ("C", "POSIX") and not str(ROOT).isascii():
            env["LC_ALL"] = "C.UTF-8"
        return env

    def maven(self, what: str, *arguments: str, cwd: Path = ROOT) -> None:
        command = [self.mvn, "--batch-mode", "--no-transfer-progress", *arguments]
        run(what, command, self.environment(), cwd)


def properties(java: str | Path) -> dict[str, str]:
    """A JVM's system properties whose names begin with "java."."""
    command = [str(java), *UTF8, "-XshowSettings:properties", "-version"]
    try:
        answer = subprocess.run(command, capture_output=True, check=False)
    except OSError as error:
        raise Failure(f"{java} does not start ({error.strerror})") from error
    # The JVM's own remarks, such as the one on JAVA_TOOL_OPTIONS, stay in the code page.
    return dict(re.findall(r"(java\.\S+) = ([^\r\n]*)", answer.stderr.decode(errors="replace")))


def _jdk_of(java: str) -> Path:
    """Asks a java for its real place: the one on the PATH is often a link or a stub."""
    settings = properties(java)
    version = settings.get("java.specification.version")
    if version is None:
        raise Failure(f"{java} does not start")
    if float(version) < OLDEST_JAVA:
        raise Failure(f"{java} is Java {version}")
    for folder in Path(settings["java.home"], "bin"), Path(java).resolve().parent:
        found = shutil.which("java", path=folder)
        if found and shutil.which("javac", path=folder):
            return Path(found)
    raise Failure(f"{java} is a runtime with no compiler")


def find_java() -> Path:
    """JAVA_HOME's JDK if it will do, or else the one on the PATH."""
    home = os.environ.get("JAVA_HOME")
    places = {f"in JAVA_HOME ({home})": os.path.join(home, "bin")} if home else {}
    places["on the PATH"] = os.environ.get("PATH", os.defpath)
    reasons = []
    for place, path in places.items():
        java = shutil.which("java", path=path)
        try:
            if java:
                return _jdk_of(java)
            reasons.append(f"there is no java {place}")
        except Failure as failure:
            reasons.append(str(failure))
    raise Failure(
        f"A JDK is missing: {'; '.join(reasons)}. Install JDK {OLDEST_JAVA} or later,"
        " and put it on the PATH or set JAVA_HOME."
    )


@functools.cache
def find() -> Tools:
    """Finds the JDK and Maven, or names all that is missing."""
    mvn = shutil.which("mvn")
    no_maven = "Maven is missing: there is no mvn on the PATH. Install Maven 3.8 or later."
    try:
        java = find_java()
    except Failure as failure:
        raise Failure(str(failure) if mvn else f"{failure}\nlab: {no_maven}") from None
    if not mvn:
        raise Failure(no_maven)
    return Tools(java, mvn)


def find_chromium() -> str | None:
    chosen = os.environ.get("EPIGRAPH_CHROMIUM")
    if chosen and not shutil.which(chosen):
        raise Failure(f"EPIGRAPH_CHROMIUM is {chosen}, which is not a program.")
    usual = [
        "chromium",
        "chromium-browser",
        "google-chrome",
        "/Applications/Chromium.app/Contents/MacOS/Chromium",
        "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
        r"C:\Program Files\Google\Chrome\Application\chrome.exe",
    ]
    return next(filter(None, map(shutil.which, [chosen] if chosen else usual)), None)
