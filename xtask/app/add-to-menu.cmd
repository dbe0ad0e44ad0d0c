@echo off
rem Installs Unpan Player for this user, with an entry in the Start menu.
setlocal
set "UNPAN_APP=%LOCALAPPDATA%\Programs\Unpan Player"
if not exist "%UNPAN_APP%" mkdir "%UNPAN_APP%"
copy /y "%~dp0unpan-player.exe" "%UNPAN_APP%" >nul || exit /b 1
copy /y "%~dp0unpan-player.ico" "%UNPAN_APP%" >nul || exit /b 1
powershell -NoProfile -Command "$link = (New-Object -ComObject WScript.Shell).CreateShortcut($env:APPDATA + '\Microsoft\Windows\Start Menu\Programs\Unpan Player.lnk'); $link.TargetPath = $env:UNPAN_APP + '\unpan-player.exe'; $link.IconLocation = $env:UNPAN_APP + '\unpan-player.ico'; $link.Save()" || exit /b 1
echo Unpan Player is in the Start menu.
