package main

import (
	"bytes"
	"io"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/internal/testkit"
)

// These are parts of TestStream.

// withSoapyHackRF returns the start of a command line that runs the installed SoapyHackRF, and no other module.
func withSoapyHackRF(t *testing.T) string {
	modules, _ := filepath.Glob("/usr/lib/*/SoapySDR/modules0.8/libHackRFSupport.so")
	if len(modules) == 0 {
		testkit.Lacks(t, "SoapyHackRF is not installed")
	}
	return "SOAPY_SDR_PLUGIN_PATH=" + modules[0] + " stream --device soapy:driver=hackrf "
}

// noiseFile returns a raw file, and its bytes, of which none is zero.
func noiseFile(t *testing.T, size int) (string, []byte) {
	samples := make([]byte, size)
	_, _ = rand.NewChaCha8([32]byte{}).Read(samples)
	samples = bytes.ReplaceAll(samples, []byte{0}, []byte{1})
	return testkit.File(t, "noise.iq", samples), samples
}

func (s standIns) testSoapyHackRF(t *testing.T) {
	// The driver has 15 buffers. At this rate they are long enough for a busy machine.
	const buffer, flags = 262144, "--frequency 100M -r 2M -t s8 --latency 2s "
	for _, size := range []int{2, 17*buffer + 1000} {
		path, samples := noiseFile(t, size)
		r := s.start(t, nil, withSoapyHackRF(t)+flags+path)
		defer func() {
			assert.NotContains(t, r.succeeds().errors.String(), "underrun")
			assertPlayed(t, samples, bytes.TrimLeft(r.capture(), "\x00"))
		}()
	}

	stdin, rest := stalling(t, make([]byte, 2*buffer))
	r := s.start(t, stdin, withSoapyHackRF(t)+"--frequency 100M -r 8M -t s8 --latency 10ms --signal -")
	r.awaitCapture(10 * buffer)
	require.NoError(t, rest.Close())
	r.ends(exitSuccess, `\d+ underruns? in`)
}

func (s standIns) testSoapyAmplifier(t *testing.T) {
	lastGain := regexp.MustCompile(`(?s)^.*\ngain (\d+)\n`)
	for _, c := range []struct {
		flags, gain, says string
		on                bool
	}{
		{"", "0", "gain of 0 dB;", false},
		{"--gain 24", "24", "gain of 24 dB;", false},
		{"--gain 47", "47", "gain of 47 dB;", false},
		{"--gain 5 --amplifier", "5", "gain of 5 dB and the amplifier on", true},
		{"--gain 48", "34", "gain of 34 dB and the amplifier on", true},
		{"--gain 61 --quiet", "47", "the amplifier of the radio is switched on", true},
	} {
		log := s.start(t, nil, withSoapyHackRF(t)+"-n 1"+systemI+c.flags).ends(exitSuccess, c.says).log()
		assert.Equal(t, c.gain, lastGain.FindStringSubmatch(log)[1], c.flags)
		assert.Contains(t, log, "amplifier 0\n", "another program may have left it on")
		assert.Equal(t, c.on, strings.Contains(log, "amplifier 1"), c.flags)
		assert.NotRegexp(t, `(?s)amplifier 1.*amplifier 0.*streaming`, log, c.flags)
	}
	for flags, says := range map[string]string{"--gain 62": "0 to 61", "--gain 48 --amplifier": "0 to 47"} {
		r := s.start(t, nil, withSoapyHackRF(t)+systemI+flags).ends(exitUsage, says)
		assert.NotContains(t, r.log(), "amplifier 1")
	}
}

func (s standIns) testDeepFIFO(t *testing.T) {
	path, samples := noiseFile(t, 4<<20)
	for _, fifo := range []string{"4194304", "1000000000"} { // a Lime's, and one that never fills
		r := s.whole(t, "--device soapy:driver=lime,format=CS8,fifo="+fifo+" --frequency 100M -r 4M -t s8 "+path)
		assertPlayed(t, samples, r.capture())
	}
}

// Each of these runs until it has warned, however busy the machine is.
func (s standIns) testSlowBus(t *testing.T) {
	const silence = " --frequency 100M -r 20M --signal /dev/zero"
	pal := testkit.File(t, "a.raw", make([]byte, 1<<20))
	for _, c := range []struct{ bus, line, says string }{
		// No rate that this bus can carry is enough for PAL.
		{"35e6", "stream --loop -s pal -t u8 " + toFL2K + " " + pal, `60.0 are needed.\nGive it a USB 3 port[^,]*\n$`},
		{"35e6", "stream -q -s nbtv " + toFL2K, `the FL2K takes samples at .*\n.*, or use --rate \d+M`},
		{"20e6", "stream --device hackrf -t s8" + silence, `40.0 are needed`},
		{"20e6", withSoapyHackRF(t) + "-t s8" + silence, `the radio takes samples at`},
		{"35e6", "stream --device soapy:driver=lime" + silence, `the radio takes samples at`},
	} {
		r := s.prepare(t, nil, "STANDIN_CAPTURE=/dev/null STANDIN_BUS="+c.bus+" "+c.line)
		r.interruptAt("takes samples at")
		defer func() { assert.NotContains(t, r.ends(exitFailure, c.says).errors.String(), "--latency") }()
	}
}

func (s standIns) testSlowCard(t *testing.T) {
	s.needPortAudio(t)
	r := s.prepare(t, nil, "stream --device audio -s nbtv -r 192k -t s32")
	require.NoError(t, syscall.Mkfifo(r.path("capture"), 0o600))
	card, err := os.OpenFile(r.path("capture"), os.O_RDWR, 0)
	require.NoError(t, err)
	go func() {
		for err := error(nil); err == nil; time.Sleep(20 * time.Millisecond) {
			_, err = io.CopyN(io.Discard, card, 192_000*4/100) // 10 ms
		}
	}()
	r.interruptAt("takes samples at")
	r.ends(exitFailure, `the sound card "default" takes samples at .* % of 192 kHz`)
	assert.NoError(t, card.Close())
}

func (s standIns) testOldFL2KLibrary(t *testing.T) {
	if !strings.Contains(s.start(t, nil, "list devices").succeeds().out.String(), "needs libosmo-fl2k 0.2") {
		s.start(t, nil, "STANDIN_FAULT=endpoint stream -n 1 "+toFL2K).succeeds()
		return
	}
	r := s.start(t, nil, "STANDIN_FAULT=endpoint stream -n 1 "+toFL2K).ends(exitFailure, `osmo-fl2k 0\.2 .*Linux 5\.5`)
	assert.NotContains(t, r.errors.String(), "USB 3")
}

func (s standIns) testFilter(t *testing.T) {
	const pluto = "--device soapy:driver=lime,format=CS8,widest=10e6 "
	const cutsSound = "passes only ±5 MHz, which cuts the sound"
	file := t.TempDir() + "/a.sigmf"
	must(t, "generate -n 1 -t s8 -o "+file+systemI)
	raw := " --frequency 100M -r 16M " + testkit.File(t, "a.iq", make([]byte, 400))
	const systemL = "--device hackrf --rf l --channel 36 -r 13.5M -n 1"
	for _, c := range []struct{ flags, says string }{
		{pluto + systemI + "-n 1", cutsSound + `.*\nUse --offset -2.5M\.`},
		{pluto + systemI + "-n 1 --sound none", `cuts the top of the picture's band.\nUse --offset -2M\.`},
		{pluto + systemI + "-n 1 --offset -4M", `cuts the vestigial sideband.\nUse --offset -2.5M\.`},
		{pluto + "--channel 36 " + file, cutsSound + `.*\nMake the signal again with --offset -2.5M`},
		{pluto + raw, `may cut the sound carrier.\nName the system with --rf`},
		{pluto + raw + " --rf m", ""},
		{toSoapy + ",filter=7e6 -n 1", `±3.5 MHz.*\nNo offset can`},
		{systemL, `HackRF passes only ±6 MHz.*\nUse --offset -2.5M\.`},
		{systemL + " --offset -2.5M", ""},
	} {
		said := s.whole(t, c.flags).errors.String()
		assert.Regexp(t, c.says, said)
		assert.Equal(t, c.says != "", strings.Contains(said, "the filter"), "%s: %s", c.flags, said)
	}
	s.start(t, nil, withSoapyHackRF(t)+"--rf i --channel 36 -r 13M -n 1").ends(exitSuccess, "passes only ±6 MHz")

	// With the offset that was advised, the sound is within ±5 MHz, and still at its place on the air.
	r := s.whole(t, pluto+systemI+"-n 1 --sound silence --offset -2.5M")
	assert.NotContains(t, r.errors.String(), "filter")
	assert.Contains(t, r.log(), "frequency 593750000\n")
	const sound = 597.2496e6 - 593.75e6
	var sum complex128
	iq := r.capture()[:2*640_000]
	for n := range len(iq) / 2 {
		sample := complex(float64(int8(iq[2*n])), float64(int8(iq[2*n+1])))
		sum += sample * cmplx.Rect(1, -2*math.Pi*sound*float64(n)/16e6)
	}
	assert.InEpsilon(t, 127*math.Sqrt(0.05)/(1.1+math.Sqrt(0.05)), cmplx.Abs(sum)/640_000, 0.02)
}
