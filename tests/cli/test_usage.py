"""Options, messages and exit status."""
import os
import pty
import re
import subprocess

from support import CIRCLE, IFE, ROOT, CommandTest

COMMANDS = ("solve", "study", "check", "homogenize", "conductance", "plugins")


class Usage(CommandTest):
    def test_help_and_version(self):
        self.assertRegex(self.ife("--version").stdout, r"^ife \d+\.\d+\.\d+\n$")
        for command in COMMANDS:
            self.assertIn(command, self.ife("--help").stdout)
            text = self.ife(command, "-h").stdout
            self.assertIn(f"Usage: ife {command}", text)
            self.assertEqual("  --vary" in text, command == "study")
        self.refused("Usage")

    def test_the_manuals_name_every_option(self):
        options = re.findall(r"^  (--\w+)", self.ife("--help").stdout, re.M)
        self.assertEqual(len(options), 19)
        for manual in ("src/cli/ife.1", "docs/commands.md"):
            text = (ROOT / manual).read_text().replace("\\-", "-")
            self.assertEqual([o for o in options if o not in text], [], manual)

    def test_misspellings_get_a_suggestion(self):
        self.refused("did you mean 'solve'", "slove", CIRCLE)
        self.refused("did you mean 'homogenize'", "homogenise", CIRCLE)
        self.refused("did you mean '--element'", "solve", CIRCLE, "--elemnt=q1")
        self.refused("did you mean '--tolerance'", "solve", CIRCLE, "--tol", "1e-8")
        self.refused("did you mean '--json'", "solve", CIRCLE, "-json")
        self.refused("see 'ife --help'", "solve", CIRCLE, "--zzzzzz")
        self.refused("cholmod", "solve", CIRCLE, "--solver", "cholmd")

    def test_bad_values_are_named(self):
        for message, *options in [
            ("needs a value", "--cells"), ("needs a value", "--cells", "--json"),
            ("takes no value", "--json=yes"), ("lists are for", "--cells", "10,20"),
            ("cells", "--cells", "0"), ("cells", "--cells", "-4"), ("cells", "--cells", "2.5"),
            ("--threads", "--threads", "0"), ("--threads", "--threads", "2x"),
            ("--threads", "--threads", "99999999999"), ("NAME=VALUE", "--set", "r0"),
            ("nothing", "--set", "nothing=1"), ("two numbers", "--probe", "1"),
            ("two numbers", "--probe", "0,5,0,5"), ("two numbers", "--probe", "nan,0"),
            ("outside", "--cells", "4", "--probe", "3,0"), ("no option --vary", "--vary", "r0=1"),
            ("q9", "--element", "q9"), ("absent.so", "--plugin", "absent.so"),
            ("memory", "--cells", "1000000"), ("beta", "--set", "beta_in=-1"),
            ("one problem file", "other.ini"),
        ]:
            with self.subTest(options):
                self.refused(message, "solve", CIRCLE, *options)
        self.refused("absent.ini", "solve", "absent.ini")
        self.refused("problem file", "check")
        self.refused("verify", "plugins", "verfy", "q1")

    def test_a_slip_late_in_a_list_stops_the_study_before_it_starts(self):
        self.refused("q9", "study", CIRCLE, "--cells", "4,8", "--element", "q1,q9")
        self.refused("cells", "study", CIRCLE, "--cells", "4,8,x")
        self.refused("empty", "study", CIRCLE, "--cells", "4,,8")

    def test_options_win_over_the_file_in_either_form(self):
        name = self.problem(CIRCLE.read_text() + "[method]\nelement = p1\nsolver = cholmod\n")
        self.assertEqual(self.json("solve", name, "--cells", "6")["element"], "p1")
        run = self.json("--cells=6x9", "solve", "--element", "cr", name, "--solver=umfpack",
                        "--scheme", "incomplete", "--threads=1", "--probe", "-0.5,-1e-1")
        self.assertEqual([run["element"], run["cells"], run["solver"]["name"], run["scheme"],
                          run["threads"], run["probes"][0]["x"], run["probes"][0]["y"]],
                         ["cr", [6, 9], "umfpack", "incomplete", 1, -0.5, -0.1])

    def test_a_failed_write_to_standard_output_is_a_failure(self):
        with open("/dev/full", "w") as full:
            done = self.ife("solve", CIRCLE, "--cells", "4", stdout=full, status=1)
        self.assertIn("standard output", done.stderr)

    def test_warnings_go_to_standard_error_and_into_the_json(self):
        locking = ("solve", CIRCLE, "--cells", "16", "--element", "q1", "--set", "beta_out=1e8")
        warnings = self.json(*locking, "--quiet")["warnings"]
        self.assertTrue(warnings)
        self.assertEqual(self.ife(*locking).stderr,
                         "".join(f"ife: warning: {w}\n" for w in warnings))
        self.assertEqual(self.ife(*locking, "--quiet").stderr, "")

    def test_progress_shows_on_a_terminal_only(self):
        def shown(*options):
            reader, writer = pty.openpty()
            self.ife("solve", CIRCLE, "--cells", "16", *options, stderr=writer,
                     env={**os.environ, "TERM": "xterm"})
            os.write(writer, b"end")
            text = b""
            while not text.endswith(b"end"):
                text += os.read(reader, 4096)
            os.close(reader)
            os.close(writer)
            return text[:-3]
        self.assertRegex(shown(), rb"^\r\d+\.\d s: \w.*\r\x1b\[K$")
        self.assertEqual(shown("--quiet"), b"")
        self.assertEqual(self.ife("solve", CIRCLE, "--cells", "16").stderr, "")

    def test_completion(self):
        def offered(*words):
            script = """source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
                        _ife "$1" "${@: -1}" "${@: -2:1}"; echo "${COMPREPLY[@]}" """
            return subprocess.check_output(
                ["bash", "-c", script, ROOT / "src/cli/completion.bash", IFE, *words],
                text=True).split()
        self.assertEqual(offered(""), list(COMMANDS))
        self.assertEqual(offered("study", "--va"), ["--vary"])
        self.assertEqual(offered("solve", "--va"), [])
        self.assertEqual(offered("study", "--element", "p1,q1-"), ["p1,q1-robust"])
