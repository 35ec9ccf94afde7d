; Installs for the current user, without administrator rights. make_setup.py supplies the defines.
;
;   installer /S [/D=C:\folder]     silent install or upgrade
;   uninstall.exe /S                silent removal

Target ${CPU}-unicode
ManifestDPIAware true
RequestExecutionLevel user
SetCompressor /SOLID lzma
AllowSkipFiles off

!include FileFunc.nsh
!include LogicLib.nsh
!include MUI2.nsh
!include WinVer.nsh
!include x64.nsh

!define NAME "QSE Shadow"
!define WINDOWED "$INSTDIR\${NAME}.exe"
!define CONSOLE "$INSTDIR\qse-shadow.exe"
!define SHORTCUT "$SMPROGRAMS\${NAME}.lnk"
!define PROMPT_SHORTCUT "$SMPROGRAMS\${NAME} command prompt.lnk"
!define FILE_TYPE "QSEShadow.Workspace"
!define CLASSES "Software\Classes"
!define APP_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\QSEShadow"

; Exit statuses, numbered as Windows numbers the same errors.
!define CANNOT_WRITE 5
!define IN_USE 32
!define OLD_WINDOWS 1150

Name "${NAME}"
OutFile "${OUTPUT}"
BrandingText "${NAME} ${VERSION}"
InstallDir "$LOCALAPPDATA\Programs\${NAME}"
InstallDirRegKey HKCU "${APP_KEY}" InstallLocation

VIProductVersion "${VERSION_NUMBERS}"
VIAddVersionKey ProductName "${NAME}"
VIAddVersionKey ProductVersion "${VERSION}"
VIAddVersionKey FileVersion "${VERSION}"
VIAddVersionKey FileDescription "${NAME} installer"
VIAddVersionKey LegalCopyright ""

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_DIRECTORYPAGE_TEXT_TOP "${NAME} ${VERSION} will be installed for you alone. No administrator rights are needed. \
  An earlier version is replaced; your workspaces and settings stay."
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!define MUI_FINISHPAGE_RUN "${WINDOWED}"
!insertmacro MUI_PAGE_FINISH
!define MUI_UNCONFIRMPAGE_TEXT_TOP "${NAME} will be removed. Your workspaces and settings stay."
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

!macro GiveUp status message
  MessageBox MB_OK|MB_ICONSTOP "${message}" /SD IDOK
  SetErrorLevel ${status}
  Quit
!macroend

; Windows refuses to open a running program for writing. The program is never ended by force: it may be saving.
!macro WaitUntilClosed program
  ${DoWhile} ${FileExists} "${program}"
    ClearErrors
    FileOpen $0 "${program}" a
    ${IfNot} ${Errors}
      FileClose $0
      ${Break}
    ${EndIf}
    ${If} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "${NAME} is running. Close it, then choose Retry." \
      /SD IDCANCEL IDCANCEL`
      SetErrorLevel ${IN_USE}
      Quit
    ${EndIf}
  ${Loop}
!macroend

!macro WaitUntilBothClosed folder
  !insertmacro WaitUntilClosed "${folder}\${NAME}.exe"
  !insertmacro WaitUntilClosed "${folder}\qse-shadow.exe"
!macroend

!macro RefreshFileTypes
  System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)"
!macroend

Function .onInit
  ${IfNot} ${RunningX64}
  ${OrIfNot} ${AtLeastWin10}
    !insertmacro GiveUp ${OLD_WINDOWS} "${NAME} needs 64-bit Windows 10 or later."
  ${EndIf}
FunctionEnd

; Only the earlier version's uninstaller knows which files were that version's. $1 is its folder.
Function RemoveEarlierVersion
  ${If} $1 != ""
  ${AndIf} ${FileExists} "$1\uninstall.exe"
  ${AndIf} ${FileExists} "$1\_internal\qse_shadow\*.*"
    DetailPrint "Removing the earlier version"
    ClearErrors
    ExecWait '"$1\uninstall.exe" /S /UPGRADE _?=$1' $0
    ${If} ${Errors}
    ${OrIf} $0 != 0
      !insertmacro GiveUp ${IN_USE} "The earlier version in $1 could not be removed. Close whatever uses it, and try again."
    ${EndIf}
    Delete "$1\uninstall.exe"
    RMDir $1
  ${EndIf}
FunctionEnd

Function CheckFolder
  ClearErrors
  CreateDirectory $INSTDIR
  GetTempFileName $0 $INSTDIR
  ${If} ${Errors}
    !insertmacro GiveUp ${CANNOT_WRITE} "You may not write to $INSTDIR. Choose a folder of your own."
  ${EndIf}
  Delete $0
FunctionEnd

Function Register
  WriteRegStr HKCU "${APP_KEY}" DisplayName "${NAME}"
  WriteRegStr HKCU "${APP_KEY}" DisplayVersion "${VERSION}"
  WriteRegStr HKCU "${APP_KEY}" DisplayIcon "${WINDOWED}"
  WriteRegStr HKCU "${APP_KEY}" InstallLocation $INSTDIR
  WriteRegStr HKCU "${APP_KEY}" UninstallString '"$INSTDIR\uninstall.exe"'
  WriteRegStr HKCU "${APP_KEY}" QuietUninstallString '"$INSTDIR\uninstall.exe" /S'
  WriteRegDWORD HKCU "${APP_KEY}" EstimatedSize ${KILOBYTES}
  WriteRegDWORD HKCU "${APP_KEY}" NoModify 1
  WriteRegDWORD HKCU "${APP_KEY}" NoRepair 1

  WriteRegStr HKCU "${CLASSES}\.qse" "" "${FILE_TYPE}"
  WriteRegStr HKCU "${CLASSES}\${FILE_TYPE}" "" "${NAME} workspace"
  WriteRegStr HKCU "${CLASSES}\${FILE_TYPE}\DefaultIcon" "" '"${WINDOWED}",0'
  WriteRegStr HKCU "${CLASSES}\${FILE_TYPE}\shell\open\command" "" '"${WINDOWED}" "%1"'
  !insertmacro RefreshFileTypes

  ; Shortcuts start in this folder. In the program's own, users' files would end up among its files.
  SetOutPath $DOCUMENTS
  CreateShortcut "${SHORTCUT}" "${WINDOWED}"
  CreateShortcut "${PROMPT_SHORTCUT}" "$SYSDIR\cmd.exe" '/k call "$INSTDIR\prompt.cmd"' "${CONSOLE}"
FunctionEnd

Section
  ReadRegStr $1 HKCU "${APP_KEY}" InstallLocation
  ${If} $1 != ""
    !insertmacro WaitUntilBothClosed $1
  ${EndIf}
  !insertmacro WaitUntilBothClosed $INSTDIR
  Call CheckFolder
  Call RemoveEarlierVersion
  StrCpy $1 $INSTDIR
  Call RemoveEarlierVersion

  SetOutPath $INSTDIR
  WriteUninstaller "$INSTDIR\uninstall.exe"  ; first, so that an interrupted install can be removed
  File /r "${PAYLOAD}"
  Call Register
SectionEnd

Var FilesLeft

!macro DeleteFile path
  ClearErrors
  Delete "${path}"
  IfErrors 0 +2
    IntOp $FilesLeft $FilesLeft + 1
!macroend

Function un.Register
  Delete "${SHORTCUT}"
  Delete "${PROMPT_SHORTCUT}"
  DeleteRegKey HKCU "${APP_KEY}"
  DeleteRegKey HKCU "${CLASSES}\${FILE_TYPE}"
  ReadRegStr $0 HKCU "${CLASSES}\.qse" ""
  ${If} $0 == "${FILE_TYPE}"  ; another program may have taken it since
    DeleteRegValue HKCU "${CLASSES}\.qse" ""
    DeleteRegKey /ifempty HKCU "${CLASSES}\.qse"
  ${EndIf}
  !insertmacro RefreshFileTypes
FunctionEnd

Section Uninstall
  !insertmacro WaitUntilBothClosed $INSTDIR
  StrCpy $FilesLeft 0
  !include "${REMOVALS}"
  ${If} $FilesLeft > 0
    !insertmacro GiveUp ${IN_USE} "Some files in $INSTDIR are in use. Close whatever uses them, and uninstall again."
  ${EndIf}
  Delete "$INSTDIR\uninstall.exe"
  RMDir $INSTDIR

  ; An upgrade keeps the shortcuts, and with them whatever the user has pinned.
  ${GetParameters} $0
  ClearErrors
  ${GetOptions} $0 "/UPGRADE" $1
  ${If} ${Errors}
    Call un.Register
  ${EndIf}
  SetErrorLevel 0
SectionEnd
