"""What Explorer and Task Manager show of the program."""

from PyInstaller.utils.win32 import versioninfo as resource

from common import RELEASE, VERSION

_ENGLISH, _UNICODE = 0x0809, 1200


def version_resource() -> object:
    facts = {
        "ProductName": "PipeDesk",
        "FileDescription": "PipeDesk",
        "ProductVersion": VERSION,
        "FileVersion": VERSION,
        "LegalCopyright": "Free software under the MIT licence",
    }
    strings = [resource.StringStruct(*fact) for fact in facts.items()]
    return resource.VSVersionInfo(
        ffi=resource.FixedFileInfo(filevers=RELEASE, prodvers=RELEASE),
        kids=[
            resource.StringFileInfo([resource.StringTable(f"{_ENGLISH:04X}{_UNICODE:04X}", strings)]),
            resource.VarFileInfo([resource.VarStruct("Translation", [_ENGLISH, _UNICODE])]),
        ],
    )
