; Installs for one user, with no administrator's rights. package.py defines the names in capitals.

; NSIS for Windows comes with 32-bit stubs alone. Either kind installs the same 64-bit program.
!if /FileExists "${NSISDIR}/Stubs/zlib-amd64-unicode"
  Target amd64-unicode
!else
  Target x86-unicode
!endif
SetCompressor zlib
RequestExecutionLevel user
ManifestDPIAware true

!include FileFunc.nsh
!include LogicLib.nsh
!include MUI2.nsh

!define LISTING "Software\Microsoft\Windows\CurrentVersion\Uninstall\PipeDesk"
!define CLASSES "Software\Classes"
!define FILE_TYPE "PipeDesk.Project"

Name "PipeDesk"
OutFile "${OUTPUT}"
BrandingText "PipeDesk ${VERSION}"
InstallDir "$LOCALAPPDATA\Programs\PipeDesk"
InstallDirRegKey HKCU "${LISTING}" "InstallLocation"
VIProductVersion "${RELEASE}"
VIAddVersionKey "ProductName" "PipeDesk"
VIAddVersionKey "FileDescription" "PipeDesk Setup"
VIAddVersionKey "FileVersion" "${VERSION}"
VIAddVersionKey "LegalCopyright" "Free software under the MIT licence"

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_FINISHPAGE_RUN "$INSTDIR\PipeDesk.exe"
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE "English"

; A program that is running cannot be opened for writing.
!macro WaitUntilClosed PROGRAM_FILE
  ${DoWhile} ${FileExists} "$INSTDIR\${PROGRAM_FILE}"
    ClearErrors
    FileOpen $0 "$INSTDIR\${PROGRAM_FILE}" a
    ${IfNot} ${Errors}
      FileClose $0
      ${Break}
    ${EndIf}
    ${IfNot} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION \
        "PipeDesk is still open. Save your work and close it, then choose Retry." /SD IDCANCEL IDRETRY`
      Abort "PipeDesk is still open. Nothing was changed."
    ${EndIf}
  ${Loop}
!macroend

; By name, since the folder may also hold the user's own files.
!macro RemoveProgram
  !insertmacro WaitUntilClosed "PipeDesk.exe"
  !insertmacro WaitUntilClosed "pipedesk.com"
  RMDir /r "$INSTDIR\${LIBRARIES}"
  Delete "$INSTDIR\PipeDesk.exe"
  Delete "$INSTDIR\pipedesk.com"
  Delete "$INSTDIR\LICENCES.txt"
  Delete "$INSTDIR\Uninstall.exe"
!macroend

Section "Install"
  !insertmacro RemoveProgram ; an older version's libraries must not mix with these
  SetOutPath "$INSTDIR"
  File /r "${PROGRAM}\*"
  WriteUninstaller "$INSTDIR\Uninstall.exe"
  CreateShortcut "$SMPROGRAMS\PipeDesk.lnk" "$INSTDIR\PipeDesk.exe"

  WriteRegStr HKCU "${CLASSES}\.pipedesk" "" "${FILE_TYPE}"
  WriteRegStr HKCU "${CLASSES}\${FILE_TYPE}" "" "PipeDesk project"
  WriteRegStr HKCU "${CLASSES}\${FILE_TYPE}\DefaultIcon" "" "$INSTDIR\PipeDesk.exe,0"
  WriteRegStr HKCU "${CLASSES}\${FILE_TYPE}\shell\open\command" "" '"$INSTDIR\PipeDesk.exe" "%1"'
  ${RefreshShellIcons}

  WriteRegStr HKCU "${LISTING}" "DisplayName" "PipeDesk"
  WriteRegStr HKCU "${LISTING}" "DisplayVersion" "${VERSION}"
  WriteRegStr HKCU "${LISTING}" "DisplayIcon" "$INSTDIR\PipeDesk.exe,0"
  WriteRegStr HKCU "${LISTING}" "Publisher" "The PipeDesk project"
  WriteRegStr HKCU "${LISTING}" "InstallLocation" "$INSTDIR"
  WriteRegStr HKCU "${LISTING}" "UninstallString" '"$INSTDIR\Uninstall.exe"'
  WriteRegStr HKCU "${LISTING}" "QuietUninstallString" '"$INSTDIR\Uninstall.exe" /S'
  WriteRegDWORD HKCU "${LISTING}" "NoModify" 1
  WriteRegDWORD HKCU "${LISTING}" "NoRepair" 1
  SectionGetSize 0 $0
  WriteRegDWORD HKCU "${LISTING}" "EstimatedSize" $0
SectionEnd

Section "Uninstall"
  !insertmacro RemoveProgram
  RMDir "$INSTDIR"
  Delete "$SMPROGRAMS\PipeDesk.lnk"
  ReadRegStr $0 HKCU "${CLASSES}\.pipedesk" ""
  ${If} $0 == "${FILE_TYPE}"
    DeleteRegKey HKCU "${CLASSES}\.pipedesk"
  ${EndIf}
  DeleteRegKey HKCU "${CLASSES}\${FILE_TYPE}"
  DeleteRegKey HKCU "${LISTING}"
  ${RefreshShellIcons}
SectionEnd
