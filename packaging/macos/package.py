"""The application bundle's description of itself, and the disk image that holds it."""

import os
from pathlib import Path

from common import NOTICES, VERSION, WORK, download, empty_folder, run

IMAGE = download("macos", ".dmg")
IDENTIFIER = "org.pipedesk.PipeDesk"
SIGNER = os.environ.get("MACOS_SIGNING_IDENTITY") or None  # without one, PyInstaller signs ad hoc
_FILE_TYPE = "org.pipedesk.project"
INFO = {
    "CFBundleShortVersionString": VERSION,
    "CFBundleVersion": VERSION,
    "LSApplicationCategoryType": "public.app-category.productivity",
    "NSPrincipalClass": "NSApplication",
    "NSHighResolutionCapable": True,
    "CFBundleDocumentTypes": [
        {
            "CFBundleTypeName": "PipeDesk project",
            "CFBundleTypeRole": "Editor",
            "LSHandlerRank": "Owner",
            "LSItemContentTypes": [_FILE_TYPE],
        },
        {
            "CFBundleTypeName": "EPANET network",
            "CFBundleTypeRole": "Viewer",
            "LSHandlerRank": "Alternate",
            "CFBundleTypeExtensions": ["inp"],
        },
    ],
    "UTExportedTypeDeclarations": [
        {
            "UTTypeIdentifier": _FILE_TYPE,
            "UTTypeDescription": "PipeDesk project",
            "UTTypeConformsTo": ["public.json"],
            "UTTypeTagSpecification": {"public.filename-extension": ["pipedesk"]},
        }
    ],
}


def package(frozen: Path) -> list[Path]:
    volume = empty_folder(WORK / "dmg")
    run("ditto", frozen / "PipeDesk.app", volume / "PipeDesk.app")  # keeps the links and the signature
    run("ditto", NOTICES, volume / NOTICES.name)
    (volume / "Applications").symlink_to("/Applications")
    run("hdiutil", "create", "-ov", "-volname", "PipeDesk", "-format", "ULMO", "-srcfolder", volume, IMAGE)
    if SIGNER:
        run("codesign", "--sign", SIGNER, "--timestamp", IMAGE)
        _notarise()
    return [IMAGE]


def _notarise() -> None:
    if account := os.environ.get("APPLE_ID"):
        team, password = os.environ["APPLE_TEAM_ID"], os.environ["APPLE_APP_PASSWORD"]
        login = "--apple-id", account, "--team-id", team, "--password", password
        run("xcrun", "notarytool", "submit", IMAGE, *login, "--wait")
        run("xcrun", "stapler", "staple", IMAGE)
