package main

import (
	"bufio"
	"encoding/json"
	"io"
	"net/http"
	"os"
	"regexp"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// startMonitor returns a function that fetches from a running monitor.
func startMonitor(t *testing.T, line string) func(target string) []byte {
	if runtime.GOOS == "windows" {
		t.Skip("it cannot send Ctrl-C")
	}
	cmd := process(t, self(t), strings.Fields("monitor --port 0 "+line)...)
	cmd.Cancel = func() error { return cmd.Process.Signal(os.Interrupt) }
	cmd.WaitDelay = 30 * time.Second // the race detector itself waits a second at the exit
	out, err := cmd.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, cmd.Start())
	t.Cleanup(func() {
		_ = cmd.Wait() // it reports the cancelling
		assert.Equal(t, exitSuccess, cmd.ProcessState.ExitCode())
	})
	address, err := bufio.NewReader(out).ReadString('\n')
	require.NoError(t, err)
	require.Regexp(t, `^http://127\.0\.0\.1:\d+/\n$`, address)
	return func(target string) []byte {
		response, err := http.Get(strings.TrimSpace(address) + target)
		require.NoError(t, err)
		defer response.Body.Close() //nolint:errcheck // it is only read
		body, err := io.ReadAll(response.Body)
		require.NoError(t, err)
		return body
	}
}

// Noise makes every reading depend on every sample.
func TestTheMonitorsCommandLineGivesTheSameSignal(t *testing.T) {
	inTempDir(t)
	const settings = "?frame=0&standard=pal-m&rate=12M&pattern=smpte&vits&impair=noise=36&crystal-ppm=20"
	live := startMonitor(t, "")
	command := regexp.MustCompile(`"command":"cvbsgen ([^"]+)"`).FindSubmatch(live("api/frame" + settings))
	require.NotNil(t, command)
	try(nil, string(command[1])+" -n 6")

	var fromGenerator, fromFile [][]string
	file := startMonitor(t, "signal.wav")
	require.NoError(t, json.Unmarshal(live("api/measurements"+settings), &fromGenerator))
	require.NoError(t, json.Unmarshal(file("api/measurements?frame=0"), &fromFile))
	assert.Greater(t, len(fromFile), 20)
	assert.Equal(t, fromGenerator, fromFile)
	assert.Contains(t, string(file("api/setup")), `"file":"signal.wav","frames":6`)
	assert.Contains(t, string(file("api/frame?frame=5")), `{"frame":5,`)
	assert.Equal(t, "the signal ends before that frame\n", string(file("api/frame?frame=6")))
}

func TestBadMonitorsAreRefused(t *testing.T) {
	inTempDir(t)
	write(t, "silence.raw", make([]byte, 1<<20))
	checkRefusals(t, []refusal{
		{"monitor --port 70000", 2, "65535"},
		{"monitor -s nstc", 2, "ntsc"},
		{"monitor --impair snow", 2, "no impairment"},
		{"monitor -t u8", 2, "describes a file"},
		{"monitor silence.raw -p ramp", 2, "is for the generator"},
		{"monitor -", 2, "a pipe cannot"},
		{"monitor gone.wav", 1, "gone.wav: file does not exist"},
		{"monitor silence.raw -r 16M", 1, "no video signal"},
	})
}
