"""The last commit, built from a fresh clone that is then deleted. Run by .ci/package."""

import os
import shutil
import subprocess

import pytest
from harness import ROOT
from installed import check_files, check_use


def output(*arguments, **options):
    done = subprocess.run(arguments, stdout=subprocess.PIPE, text=True, **options)
    assert done.returncode == 0, done.stdout
    return done.stdout


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    """A folder with the package, an installation in prefix/, and CMake's cache."""
    folder = tmp_path_factory.mktemp("package")
    source = folder / "source"
    build = source / "build"
    output("git", "clone", "--quiet", ROOT.as_uri(), source)
    output("cmake", "-S", source, "-B", build, "-DCANFDCOM_WERROR=ON")
    jobs = str(len(os.sched_getaffinity(0)))
    # Unless ccache knows that c++ is GCC, the clone's new file times spoil the precompiled header.
    env = {**os.environ, "CCACHE_BASEDIR": source, "CCACHE_COMPILERTYPE": "gcc"}
    output("cmake", "--build", build, "--parallel", jobs, env=env)
    output("cmake", "--install", build, "--prefix", folder / "prefix")
    output("cpack", "-B", folder, cwd=build, umask=0o077)
    shutil.copy(build / "CMakeCache.txt", folder)
    shutil.rmtree(source)
    return folder


@pytest.fixture
def package(made):
    [path] = made.glob("canfdcom_*.deb")
    return path


def test_the_build_looks_for_no_test_dependency(made):
    lines = (made / "CMakeCache.txt").read_text().splitlines()
    names = " ".join(line.split(":")[0].lower() for line in lines if "=" in line)
    assert "fmt_dir" in names
    assert not [word for word in ("doctest", "rapidcheck", "python") if word in names]


def test_the_installation_works_without_the_source(made, tmp_path):
    check_files(made / "prefix")
    check_use(made / "prefix", tmp_path)


def test_the_package_works_without_the_source(package, tmp_path):
    output("dpkg-deb", "--extract", package, tmp_path)
    check_files(tmp_path / "usr")
    check_use(tmp_path / "usr", tmp_path)


def test_the_package_declares_dependencies_that_apt_can_meet(package):
    depends = output("dpkg-deb", "--field", package, "Depends")
    for library in ("libc6", "libfmt", "libserialport", "libtomlplusplus", "zlib1g"):
        assert library in depends
    assert "Inst canfdcom" in output("apt-get", "install", "--simulate", "--reinstall", package)


def test_lintian_finds_no_error(package):
    print(output("lintian", "--fail-on", "error", package))
