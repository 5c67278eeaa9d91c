@echo off
setlocal
if defined PYTHON goto run
set PYTHON=python
where py >nul 2>nul && set PYTHON=py
:run
"%PYTHON%" -E -S "%~dp0start.py" %*
exit /b %errorlevel%
