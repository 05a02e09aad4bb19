# Sourced by the other scripts. Sets ROOT and PYTHON, and reports on standard error only.

ROOT="$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)"
VENV="$ROOT/.venv"

say() { echo "travis: $*" >&2; }

find_python() {
    PYTHON="$VENV/bin/python"
    [ -d "$VENV/Scripts" ] && PYTHON="$VENV/Scripts/python.exe"
    [ -x "$PYTHON" ]
}

apt_install() {
    if [ "$(id -u)" = 0 ] && command -v apt-get >/dev/null; then
        say "installing $*"
        export DEBIAN_FRONTEND=noninteractive
        apt-get update -qq >&2 </dev/null || true
        apt-get install -y -qq --no-install-recommends "$@" >&2 </dev/null
    else
        say "system packages are missing. On Debian and Ubuntu, run: sudo apt-get install $*"
        return 1
    fi
}

make_venv() {
    local candidate
    for candidate in ${TRAVIS_PYTHON:+"$TRAVIS_PYTHON"} python3 python python3.13 python3.12 python3.11; do
        if "$candidate" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
            say "making .venv with $("$candidate" --version)"
            "$candidate" -c 'import ensurepip' 2>/dev/null || apt_install python3-venv || exit 2
            "$candidate" -m venv --clear "$VENV" >&2
            find_python
            return
        fi
    done
    say "Python 3.11 or later is needed, and none was found. TRAVIS_PYTHON can name one."
    exit 2
}

# An editable install writes no bytecode. Where Python may not either, every start would compile the sources.
compile_sources() {
    "$PYTHON" -m compileall -q "$ROOT/travis" >&2 || true
}

# install_packages STAMP EXTRAS. A stamp holds the folder and pyproject.toml's checksum, so a move or a change reinstalls.
install_packages() {
    local stamp="$VENV/installed-$1" wanted
    wanted="$ROOT $(cksum <"$ROOT/pyproject.toml")"
    find_python && [ -f "$stamp" ] && [ "$(<"$stamp")" = "$wanted" ] && return
    { find_python && "$PYTHON" -m pip --version >/dev/null 2>&1; } || make_venv
    say "installing the Python packages; this takes a minute, once"
    (cd "$ROOT" && "$PYTHON" -m pip install --quiet --disable-pip-version-check --editable ".$2" >&2 </dev/null)
    compile_sources
    echo "$wanted" | tee "$VENV/installed-run" >"$stamp"
}

# The tests give exported models to these programs, and skip where they are absent.
install_mip_programs() {
    command -v cbc >/dev/null && command -v glpsol >/dev/null && return
    apt_install coinor-cbc glpk-utils || say "the tests with CBC and GLPK will be skipped"
}

# Qt's wheels need these from the system, on Linux only. The commands that draw nothing work without them.
install_qt_libraries() {
    [ -f "$VENV/installed-qt" ] && return
    [ "$(uname)" = Linux ] || return 0
    local known pair missing=()
    known="$(PATH="$PATH:/sbin:/usr/sbin" ldconfig -p 2>/dev/null)" || return 0
    for pair in libEGL.so.1:libegl1 libGL.so.1:libgl1 libfontconfig.so.1:libfontconfig1 libdbus-1.so.3:libdbus-1-3 \
        libglib-2.0.so.0:libglib2.0-0 libxkbcommon.so.0:libxkbcommon0 libxkbcommon-x11.so.0:libxkbcommon-x11-0 \
        libX11-xcb.so.1:libx11-xcb1 libxcb-cursor.so.0:libxcb-cursor0 libxcb-icccm.so.4:libxcb-icccm4 \
        libxcb-image.so.0:libxcb-image0 libxcb-keysyms.so.1:libxcb-keysyms1 libxcb-randr.so.0:libxcb-randr0 \
        libxcb-render-util.so.0:libxcb-render-util0 libxcb-shape.so.0:libxcb-shape0 libxcb-xkb.so.1:libxcb-xkb1 \
        libxcb-util.so.1:libxcb-util1 libxcb-xfixes.so.0:libxcb-xfixes0 libxcb-sync.so.1:libxcb-sync1; do
        [[ "$known" == *"${pair%%:*} "* ]] || missing+=("${pair#*:}")
    done
    [ -n "$(find /usr/share/fonts -name '*.[ot]tf' -print -quit 2>/dev/null)" ] || missing+=(fonts-dejavu-core)
    if [ ${#missing[@]} = 0 ] || apt_install "${missing[@]}"; then
        touch "$VENV/installed-qt"
    fi
}
