@echo off
rem Puts qse-shadow on the PATH of this window only.
set "PATH=%~dp0;%PATH%"
title QSE Shadow command prompt
qse-shadow --help
