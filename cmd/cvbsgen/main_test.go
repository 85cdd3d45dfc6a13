package main

import (
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/internal/testkit"
)

// asProgram makes the test binary be cvbsgen, for tests that need a process.
const asProgram = "CVBSGEN_TEST_AS_PROGRAM"

func TestMain(m *testing.M) {
	if os.Getenv(asProgram) != "" {
		main()
	}
	os.Exit(m.Run())
}

func self(t *testing.T) string {
	path, err := os.Executable()
	require.NoError(t, err)
	return path
}

// process returns a command in whose environment the test binary is cvbsgen.
func process(t *testing.T, program string, args ...string) *exec.Cmd {
	cmd := testkit.Command(t, program, args...)
	cmd.Env = append(os.Environ(), asProgram+"=1")
	return cmd
}

type result struct {
	code   int
	out    []byte
	errors string
}

// try runs a command line, split at spaces, in this process.
func try(stdin []byte, line string) result {
	var out, errors bytes.Buffer
	c := &console{in: bytes.NewReader(stdin), out: &out, err: &errors, limitThreads: func(int) int { return 0 }}
	code := run(strings.Fields(line), c)
	return result{code, out.Bytes(), errors.String()}
}

// must runs a command line that has to succeed in silence, and returns its output.
func must(t *testing.T, line string) []byte {
	t.Helper()
	r := try(nil, line)
	require.Equal(t, exitSuccess, r.code, "%s: %s", line, r.errors)
	require.Empty(t, r.errors, line)
	return r.out
}

func inTempDir(t *testing.T) { t.Chdir(t.TempDir()) }

func read(t *testing.T, path string) []byte {
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	return data
}

func write(t *testing.T, path string, data []byte) {
	require.NoError(t, os.WriteFile(path, data, 0o600))
}

func filesHere(t *testing.T) (names []string) {
	entries, err := os.ReadDir(".")
	require.NoError(t, err)
	for _, e := range entries {
		names = append(names, e.Name())
	}
	return names
}

// clip is a tiny video that brightens frame by frame.
func clip(frames int) []byte {
	return testkit.Video{
		Width: 8, Height: 6, Frames: frames, Tags: "F25:1 Cmono",
		Code: func(n, _, _, _ int) int { return 16 + 40*n },
	}.Bytes()
}

func TestList(t *testing.T) {
	assert.Regexp(t, `(?m)^ntsc +525 +59.94 `, string(must(t, "list standards")))
	assert.Contains(t, string(must(t, "list patterns")), "flat[:COLOUR]")

	var standards []map[string]any
	require.NoError(t, json.Unmarshal(must(t, "list standards --json"), &standards))
	assert.Subset(t, standards[0], map[string]any{
		"name": "pal", "lines": 625.0, "subcarriers": []any{4433618.75}, "min_rate": 11467237.5,
	})
}

type refusal struct {
	line string
	code int
	says string
}

// checkRefusals expects one or two lines of message, and no file to appear.
func checkRefusals(t *testing.T, refusals []refusal) {
	before := filesHere(t)
	for _, c := range refusals {
		r := try(nil, c.line)
		assert.Equal(t, c.code, r.code, c.line)
		assert.Contains(t, r.errors, c.says, c.line)
		assert.Regexp(t, `^cvbsgen: [^\n]+(\n[^\n]+)?[.?]\n$`, r.errors, c.line)
		assert.Empty(t, r.out, c.line)
	}
	assert.Equal(t, before, filesHere(t))
}

func TestBadInputIsRefusedBeforeAnythingIsWritten(t *testing.T) {
	inTempDir(t)
	write(t, "old.wav", []byte("precious"))
	write(t, "clip.y4m", clip(2))
	write(t, "cut.y4m", clip(2)[:100])
	require.NoError(t, os.Link("clip.y4m", "link.raw"))
	checkRefusals(t, []refusal{
		{"", 2, "--help"},
		{"genrate -o old.wav", 2, "Did you mean generate?"},
		{"list", 2, "standards, machines, patterns"},
		{"generate", 2, "-o bars.wav"},
		{"generate -o", 2, "needs an argument"},
		{"generate -o old.wav --standrd pal", 2, "Did you mean --standard?"},
		{"generate -o old.wav -r 48k", 2, "48 kHz is too slow for pal, which needs at least 11.5 MHz.\n"},
		{"generate -o old.wav -r 201M", 2, "200 MHz"},
		{"generate -o old.wav -r 13.5MM", 2, `"13.5MM" is not a frequency; write it like`},
		{"generate -o old.wav -s nstc", 2, "Did you mean ntsc?"},
		{"generate -o old.wav -s B/G", 2, "Use --rf g, or --standard pal"},
		{"generate -o old.wav --rf pal", 2, "\nThe choices are b"},
		{"generate -o old.wav -r 13.5", 2, "Did you mean --rate 13.5M?"},
		{"generate -o old.wav --noise 30", 2, "--impair noise="},
		{"generate -o old.wav bars", 2, "--pattern bars"},
		{"generate -o old.wav -p zone", 2, "Did you mean zoneplate?"},
		{"generate -o old.wav -p flat:puce", 2, "flat:orange"},
		{"generate -o old.wav -t s12", 2, "s16, u8"},
		{"generate -o old.wav -t s8", 2, "--container raw"},
		{"generate -o old.wav --levels volt", 2, "Did you mean volts?"},
		{"generate -o old.wav --fit crop", 2, "contain, cover, stretch"},
		{"generate -o old.wav -n 2 -d 1s", 2, "conflict"},
		{"generate -o old.wav -n 0", 2, "1 or more"},
		{"generate -o old.wav -n many", 2, "a whole number"},
		{"generate -o old.wav -n 9223372036854775807 --start-frame 9", 2, "limit"},
		{"generate -o old.wav -d -1s", 2, "above zero"},
		{"generate -o old.wav -d NaN", 2, "above zero"},
		{"generate -o old.wav -j -1", 2, "1 or more"},
		{"generate -o old.wav --loop", 2, "--duration"},
		{"generate -o old.wav --iq-1953", 2, "NTSC's"},
		{"generate -o old.wav --luma-bandwidth 4.2", 2, "500 kHz to 10 MHz"},
		{"generate -o old.wav -p bars clip.y4m", 2, "conflict"},
		{"generate -o old.wav - -", 2, "only once"},
		{"generate -o new.mp4", 2, "--container"},
		{"generate -o - --container sigmf", 2, "pipe"},
		{"generate -o link.raw clip.y4m", 2, "same file"},
		{"generate -o old.wav clip.y4m gone.png", 1, "gone.png: file does not exist"},
		{"generate -o - clip.y4m cut.y4m", 1, "truncated"},
		{"generate -o - clip.y4m --start-frame 2", 1, "ends before frame 2"},
		{"generate -o old.wav -", 1, "standard input: it is empty"},
		{"generate -o no/such.wav", 1, "make its folder"},
		{"generate -o . --container wav", 1, "name a file"},
	})
	assert.Equal(t, "precious", string(read(t, "old.wav")))
	assert.Equal(t, clip(2), read(t, "clip.y4m"))
}
