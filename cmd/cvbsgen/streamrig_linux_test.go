package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/internal/device"
	"github.com/cvbsgen/cvbsgen/internal/testkit"
)

// standIns is a folder of what stands in for the hardware, beneath the real libraries.
type standIns string

func buildStandIns(t *testing.T) standIns {
	testkit.Need(t, "gcc", "g++", "pkg-config")
	if testkit.Command(t, "pkg-config", "--exists", "libusb-1.0", "SoapySDR").Run() != nil {
		testkit.Lacks(t, "the headers of libusb and SoapySDR are not installed")
	}
	dir, sources := t.TempDir(), "../../internal/device/testdata/"
	testkit.Run(t, "gcc", "-shared", "-fPIC", "-o", dir+"/libusb-1.0.so.0", sources+"libusb.c")
	require.NoError(t, os.Mkdir(dir+"/soapy", 0o700))
	testkit.Run(t, "g++", "-shared", "-fPIC", "-o", dir+"/soapy/recorder.so", sources+"recorder.cpp", "-lSoapySDR")

	var kinds []struct {
		Kind, Description string
		Available         bool
	}
	list := standIns(dir).start(t, nil, "list devices --json")
	list.succeeds()
	require.NoError(t, json.Unmarshal(list.out.Bytes(), &kinds))
	for _, k := range kinds {
		if k.Kind != device.Audio.Name && strings.Contains(k.Description, "cannot be loaded") {
			testkit.Lacks(t, k.Description)
		}
	}
	return standIns(dir)
}

// transmission is a run of the command that can reach the stand-ins, and no real device.
type transmission struct {
	t           *testing.T
	dir         string
	cmd         *exec.Cmd
	out, errors bytes.Buffer
}

// prepare takes a command line that may begin with variables, as a shell does.
func (s standIns) prepare(t *testing.T, stdin io.Reader, line string) *transmission {
	r := &transmission{t: t, dir: t.TempDir()}
	args, variables := strings.Fields(line), []string{
		"LD_LIBRARY_PATH=" + string(s), "SOAPY_SDR_PLUGIN_PATH=" + string(s) + "/soapy", "SOAPY_SDR_ROOT=" + r.dir,
		"ALSA_CONFIG_PATH=" + r.path("alsa.conf"),
		"STANDIN_LOG=" + r.path("log"), "STANDIN_CAPTURE=" + r.path("capture"),
	}
	for strings.Contains(args[0], "=") {
		args, variables = args[1:], append(variables, args[0])
	}
	write(t, r.path("log"), nil)
	const alsaConfig = `pcm.!default { type file; slave.pcm { type null }; file %q; format "raw" }`
	write(t, r.path("alsa.conf"), fmt.Appendf(nil, alsaConfig, r.path("capture")))
	r.cmd = process(t, self(t), args...)
	r.cmd.Env, r.cmd.Stdin, r.cmd.Stdout, r.cmd.Stderr = append(r.cmd.Env, variables...), stdin, &r.out, &r.errors
	return r
}

func (s standIns) start(t *testing.T, stdin io.Reader, line string) *transmission {
	r := s.prepare(t, stdin, line)
	require.NoError(t, r.cmd.Start())
	return r
}

// interruptAt starts a prepared run, and gives it Ctrl-C once it has said something.
func (r *transmission) interruptAt(words string) {
	interrupt := sync.OnceFunc(func() { _ = r.cmd.Process.Signal(os.Interrupt) })
	r.cmd.Stderr = writerFunc(func(p []byte) (int, error) {
		if bytes.Contains(p, []byte(words)) {
			interrupt()
		}
		return r.errors.Write(p)
	})
	require.NoError(r.t, r.cmd.Start())
}

type writerFunc func([]byte) (int, error)

func (f writerFunc) Write(p []byte) (int, error) { return f(p) }

// whole streams from a queue that holds all of a short signal, so that a busy
// machine cannot break it.
func (s standIns) whole(t *testing.T, flags string) *transmission {
	return s.start(t, nil, "stream --latency 1s "+flags).succeeds()
}

func (r *transmission) path(name string) string { return filepath.Join(r.dir, name) }
func (r *transmission) log() string             { return string(read(r.t, r.path("log"))) }
func (r *transmission) capture() []byte         { return read(r.t, r.path("capture")) }

// ends waits for an exit status, and expects no messages but the program's own.
func (r *transmission) ends(code int, says string) *transmission {
	r.t.Helper()
	_ = r.cmd.Wait()
	require.Equal(r.t, code, r.cmd.ProcessState.ExitCode(), "%v: %s", r.cmd.Args[1:], &r.errors)
	assert.Regexp(r.t, says, r.errors.String())
	assert.Regexp(r.t, `^(cvbsgen: [^\n]+(\n[A-Z][^\n]+)?[.?]\n)*$`, r.errors.String())
	return r
}

func (r *transmission) succeeds() *transmission {
	r.t.Helper()
	return r.ends(exitSuccess, "")
}

// captured returns how many bytes the device has taken so far.
func (r *transmission) captured() int {
	info, err := os.Stat(r.path("capture"))
	if err != nil {
		return 0
	}
	return int(info.Size())
}

func (r *transmission) awaitCapture(size int) {
	require.Eventually(r.t, func() bool { return r.captured() >= size }, 20*time.Second, 5*time.Millisecond)
}

// generated returns the raw samples that generate makes.
func generated(t *testing.T, flags string) []byte {
	return must(t, "generate --container raw -o - "+flags)
}

// assertPlayed expects the signal, bit for bit, and after it nothing but zeros.
func assertPlayed(t *testing.T, signal, capture []byte) {
	t.Helper()
	require.NotEmpty(t, signal)
	require.Greater(t, len(capture), len(signal), "the tail is missing")
	assert.True(t, bytes.Equal(signal, capture[:len(signal)]), "the samples differ")
	assert.Empty(t, len(bytes.Trim(capture[len(signal):], "\x00")), "something follows the signal")
}

// Where the FL2K finds eight samples of a DAC in each 24 bytes.
var (
	redDAC   = [8]int{6, 1, 12, 15, 10, 21, 16, 19}
	greenDAC = [8]int{5, 0, 3, 14, 9, 20, 23, 18}
)

// dacs returns the samples of an FL2K's DACs, interleaved, after the four empty
// buffers with which its library begins.
func dacs(t *testing.T, capture []byte, places ...[8]int) (samples []byte) {
	const leadIn = 4 * 3 * 1280 * 1024
	require.Greater(t, len(capture), leadIn)
	for group := range slices.Chunk(capture[leadIn:], 24) {
		for i := range 8 {
			for _, dac := range places {
				samples = append(samples, group[dac[i]])
			}
		}
	}
	return samples
}

// stalling is a pipe that gives some bytes, and then nothing until the test writes more.
func stalling(t *testing.T, first []byte) (stdin, rest *os.File) {
	stdin, rest, err := os.Pipe()
	require.NoError(t, errors.Join(err, rest.SetWriteDeadline(time.Now().Add(20*time.Second))))
	t.Cleanup(func() { _, _ = stdin.Close(), rest.Close() })
	go func() { _, _ = rest.Write(first) }()
	return stdin, rest
}

func inParallel(t *testing.T, name string, test func(*testing.T)) {
	t.Run(name, func(t *testing.T) {
		t.Parallel()
		test(t)
	})
}
