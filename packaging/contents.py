"""What the packaged program leaves out of all that PyInstaller finds."""

from pathlib import PurePath

# Libraries import these only for work that PipeDesk never asks of them.
UNUSED_MODULES = [
    *("PIL", "setuptools", "pkg_resources", "tkinter", "readline", "curses", "pydoc_data"),
    *("CoolProp.Plots", "CoolProp.tests", "pyqtgraph.examples", "pyqtgraph.opengl"),
    *(f"PySide6.Qt{name}" for name in ("Designer", "Network", "Qml", "Quick", "Sql", "UiTools")),
]
_UNUSED_PLUGINS = (
    *("egldeviceintegrations", "generic", "eglfs", "linuxfb", "minimal", "vkkhrdisplay", "vnc", "direct2d"),
    *("gtk3", "virtualkeyboard", "qpdf", "qtga", "qwbmp"),
)
_UNUSED_FILES = ("/Qt/translations/", "PySide6/translations/", "opengl32sw.dll")
# Of the libraries of the Linux system that builds it, the program carries only those that a desktop may lack
# or have in another version. The rest must be the user's own, to suit their fonts and graphics drivers.
_CARRIED = (
    *("libpython", "libbz2", "libcrypto", "libffi", "liblzma", "libsqlite3", "libssl", "libxkbcommon"),
    *(f"libxcb-{name}" for name in ("cursor", "icccm", "image", "keysyms", "render-util", "util", "xkb")),
)


def is_used_plugin(source: str) -> bool:
    path = PurePath(source)
    return path.parent.name not in _UNUSED_PLUGINS and not any(name in path.name for name in _UNUSED_PLUGINS)


def is_from_linux(source: str) -> bool:
    return source.startswith(("/lib/", "/lib64/", "/usr/lib/", "/usr/lib64/")) and "/python3" not in source


def is_wanted(target: str, source: str) -> bool:
    if is_from_linux(source):
        return PurePath(target).name.startswith(_CARRIED)
    return not any(part in PurePath(target).as_posix() for part in _UNUSED_FILES)
