"""Speaks with the system's own voice, where it has one."""

import contextlib
import shutil
import subprocess

# A reader of its own takes UTF-8. Setting the console's encoding would change the operator's too.
_WINDOWS_SCRIPT = (
    "Add-Type -AssemblyName System.Speech; "
    "$text = [IO.StreamReader]::new([Console]::OpenStandardInput()).ReadToEnd(); "
    "(New-Object System.Speech.Synthesis.SpeechSynthesizer).Speak($text)"
)
# Each reads its text from standard input, so no text can become an option or a command.
_COMMANDS = (
    ["espeak-ng", "-s", "150", "--stdin"],
    ["espeak", "-s", "150", "--stdin"],
    ["say", "-f", "-"],
    ["powershell", "-NoProfile", "-Command", _WINDOWS_SCRIPT],
)


class Voice:
    def __init__(self) -> None:
        self._command = next((command for command in _COMMANDS if shutil.which(command[0])), None)
        self._speaking: subprocess.Popen[bytes] | None = None

    @property
    def available(self) -> bool:
        return self._command is not None

    def say(self, text: str) -> None:
        self.close()
        if self._command:
            self._speaking = subprocess.Popen(
                self._command,
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
            )
            assert self._speaking.stdin
            with contextlib.suppress(OSError), self._speaking.stdin as pipe:
                pipe.write(text.replace("[[", "[ [").encode())  # [[ starts a voice's own commands

    def close(self) -> None:
        if self._speaking:
            self._speaking.kill()
            self._speaking.wait()
            self._speaking = None
