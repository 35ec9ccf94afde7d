"""Takes the place of PyInstaller's hook, so that the libraries behind unused plugins are never collected."""

from contents import is_wanted_plugin
from PyInstaller.utils.hooks.qt import add_qt6_dependencies

hiddenimports, binaries, datas = add_qt6_dependencies(__file__)
binaries = [(source, folder) for source, folder in binaries if is_wanted_plugin(source)]
