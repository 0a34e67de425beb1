"""The library at work in a Maven project that knows nothing of the launcher."""

import os
import re
import subprocess
import unittest
from xml.etree import ElementTree

from lab import samples, tools
from lab.project import ROOT, TARGET
from support import temporary_folder

POM = ElementTree.parse(ROOT / "pom.xml")
VERSION = POM.findtext("{*}version")


def plugin(name):
    """A plugin at the version that we use, so that nothing more is fetched."""
    version = POM.findtext(f".//{{*}}plugin[{{*}}artifactId='{name}']/{{*}}version")
    return f"<plugin><artifactId>{name}</artifactId><version>{version}</version></plugin>"


PROJECT = f"""<project>
  <modelVersion>4.0.0</modelVersion>
  <groupId>example</groupId><artifactId>example</artifactId><version>1</version>
  <properties>
    <maven.compiler.release>17</maven.compiler.release>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
  </properties>
  <dependencies><dependency>
    <groupId>epigraph</groupId><artifactId>epigraph</artifactId><version>{VERSION}</version>
  </dependency></dependencies>
  <build><plugins>
    {"".join(plugin(f"maven-{name}-plugin") for name in ("resources", "compiler", "dependency"))}
  </plugins></build>
</project>"""


def program(snippet):
    """Wraps a cell's imports and statements in a class."""
    imports = re.compile(r"^import .*$", re.M)
    head, body = "\n".join(imports.findall(snippet)), imports.sub("", snippet)
    main = "public static void main(String[] args) throws Exception"
    return f'{head}\npublic class Example {{ {main} {{\n{body}\n;System.out.print("ran"); }} }}'


class MavenTest(unittest.TestCase):
    def setUp(self):
        self.folder = temporary_folder(self.enterContext)

    def test_a_maven_project_runs_the_readme_example(self):
        snippet = samples.java_blocks((ROOT / "README.md").read_text(encoding="utf-8"))[0]
        sources = self.folder / "src/main/java"
        sources.mkdir(parents=True)
        (sources / "Example.java").write_text(program(snippet), encoding="utf-8")
        (self.folder / "pom.xml").write_text(PROJECT)
        found = tools.find()
        built = f"-Dfile={TARGET / f'epigraph-{VERSION}.jar'}"
        found.maven("Installing", "--quiet", "install:install-file", built, "-DpomFile=pom.xml")
        goals = ["compile", "dependency:build-classpath", "-Dmdep.outputFile=classpath"]
        found.maven(
            "The example's build", "--quiet", *goals, "-DoutputEncoding=UTF-8", cwd=self.folder
        )
        listed = (self.folder / "classpath").read_text(encoding="utf-8")
        classpath = os.pathsep.join(["target/classes", listed])

        command = [found.java, "-Djava.awt.headless=true", "-cp", classpath, "Example"]
        result = subprocess.run(command, cwd=self.folder, capture_output=True, timeout=120)

        self.assertEqual(0, result.returncode, result.stderr.decode(errors="replace"))
        self.assertTrue(result.stdout.endswith(b"ran"), result.stdout)
