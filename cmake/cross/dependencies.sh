# shellcheck shell=bash
# Gathers the libraries for a build with another compiler than the machine's own. Nothing is
# installed: packages for another processor would upgrade this machine's own C library.

# shellcheck source=cmake/bootstrap.sh
source "$(dirname "${BASH_SOURCE[0]}")/../bootstrap.sh"

# copy_headers PREFIX: the libraries that are the same on every system. /usr/include itself must
# never be on a cross compiler's path.
copy_headers() {
    need_to_build
    need doctest-dev
    mkdir -p "$1/include"
    cp -rpu /usr/include/{CLI,fmt,nlohmann,toml++,doctest,libserialport.h,zlib.h,zconf.h} "$1/include"
}

# from_debian FOLDER 'TYPE [OPTIONS]' SUITE ARGUMENT...: runs apt-get in FOLDER, with lists of its
# own from the mirror that this machine uses.
from_debian() (
    local type=$2 suite=$3 mirror
    mkdir -p "$1/lists/partial" && cd "$1" && shift 3 || exit
    need debian-archive-keyring
    # shellcheck disable=SC2016  # apt-get fills it in
    local query=(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian')
    [[ -n $("${query[@]}") ]] || update_apt
    mirror=$("${query[@]}" | sed -n 1p)
    echo "$type $mirror $suite main" >sources.list
    local apt=(apt-get -qq -o "Dir::Etc::SourceList=$PWD/sources.list" -o Dir::Etc::SourceParts=-
        -o "Dir::State::Lists=$PWD/lists" -o "Dir::Cache=$PWD" -o Dir::State::Status=/dev/null
        -o "APT::Sandbox::User=$(id -un)" -o Acquire::Languages=none -o Acquire::Retries=3)
    "${apt[@]}" update >&2 && "${apt[@]}" "$@" >&2
)

# from_conda_forge FOLDER PACKAGE...: fails if they cannot be had.
from_conda_forge() {
    local folder=$1
    shift
    [[ ! -e $folder/complete ]] || return 0
    command -v micromamba >/dev/null || return
    rm -rf "$folder"
    micromamba create --quiet --yes --prefix "$folder" --channel conda-forge "$@" >&2 &&
        touch "$folder/complete"
}
