@rem Starts the pocketbooru library beside this file.
@"%~dp0pocketbooru-windows-@ARCH@.exe" serve --data "%~dp0library" --open %*
@if errorlevel 1 pause
