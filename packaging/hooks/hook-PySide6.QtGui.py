"""Takes the place of PyInstaller's own hook, so that an unused plug-in brings in no libraries."""

from PyInstaller.utils.hooks.qt import add_qt6_dependencies

from contents import is_used_plugin

hiddenimports, _plugins, datas = add_qt6_dependencies(__file__)
binaries = [(source, folder) for source, folder in _plugins if is_used_plugin(source)]
