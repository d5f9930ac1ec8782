# PyInstaller's recipe, which build.py runs. It freezes the installed wheel, not the checkout.
import sys

from PyInstaller.utils.hooks import collect_data_files, collect_submodules

sys.path.insert(0, SPECPATH)

import contents
import notices
from common import HERE, ICONS, LIBRARIES, NOTICES, SYSTEM

found = Analysis(
    [str(HERE / "launch.py")],
    hiddenimports=collect_submodules("pipedesk", lambda name: name != "pipedesk.__main__"),
    datas=collect_data_files("pipedesk"),
    # python-docx finds its templates by way of "docx/parts/..", so that folder must be on the disk.
    module_collection_mode={"docx.parts": "pyz+py"},
    hookspath=[str(HERE / "hooks")],
    excludes=contents.UNUSED_MODULES,
)
files = [entry for entry in found.binaries + found.datas if contents.is_wanted(*entry[:2])]
NOTICES.write_text(notices.text([source for _, source, _ in files]), encoding="utf-8")
modules = PYZ(found.pure)


def program(name, **options):
    return EXE(
        modules, found.scripts, name=name, exclude_binaries=True, contents_directory=LIBRARIES, **options
    )


if SYSTEM == "windows":
    from windows.version import version_resource

    marks = {"icon": str(ICONS / "pipedesk.ico"), "version": version_resource()}
    COLLECT(program("PipeDesk", console=False, **marks), program("console", **marks), files, name="PipeDesk")
elif SYSTEM == "macos":
    from macos.package import IDENTIFIER, INFO, SIGNER

    signing = {"codesign_identity": SIGNER, "entitlements_file": str(HERE / "macos" / "entitlements.plist")}
    files.append((NOTICES.name, str(NOTICES), "DATA"))
    folder = COLLECT(program("pipedesk", console=False, **signing), files, name="PipeDesk")
    icon = str(ICONS / "pipedesk.icns")
    BUNDLE(folder, name="PipeDesk.app", icon=icon, bundle_identifier=IDENTIFIER, info_plist=INFO)
else:
    COLLECT(program("pipedesk"), files, name="PipeDesk")
