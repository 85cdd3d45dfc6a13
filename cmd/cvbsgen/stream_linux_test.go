package main

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/cvbsgen/cvbsgen/internal/testkit"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const (
	systemI = " --rf i --channel 36 -r 16M " // whose vision carrier is at 591.25 MHz

	toHackRF = "--device hackrf" + systemI
	toSoapy  = systemI + "--device soapy:driver=lime"
	toFL2K   = "--device fl2k -r 20M"
)

// TestStream runs the command on the real libraries, whose hardware is a stand-in.
func TestStream(t *testing.T) {
	s := buildStandIns(t)
	for name, test := range map[string]func(*testing.T){
		"list": s.testList, "hackrf": s.testHackRF, "fl2k": s.testFL2K, "fl2k with luma and chroma": s.testFL2KWithYC,
		"soapy": s.testSoapy, "soapy with 12 bits": s.testTwelveBits, "soapy's refusals": s.testSoapyRefusals,
		"I/Q files": s.testIQFiles, "baseband files": s.testBasebandFiles, "audio": s.testAudio,
		"faults": s.testFaults, "signals": s.testSignals,
		"a stalled signal": s.testStalledSignal, "stalled video": s.testStalledVideo,
		"SoapyHackRF": s.testSoapyHackRF, "its amplifier": s.testSoapyAmplifier, "a deep FIFO": s.testDeepFIFO,
		"a slow bus": s.testSlowBus, "a slow card": s.testSlowCard, "a narrow filter": s.testFilter,
		"an old FL2K library": s.testOldFL2KLibrary, "named files": s.testNamedFiles, "music": s.testMusic,
	} {
		inParallel(t, name, test)
	}
}

func (s standIns) testList(t *testing.T) {
	r := s.start(t, nil, "list devices").ends(exitSuccess, "^$")
	for _, row := range []string{
		`soapy:driver=lime,serial=7 +Recorder`, `hackrf:0+457863c82f1e0a4f +HackRF`, `fl2k:0 +FL2000DX`,
	} {
		assert.Regexp(t, row, r.out.String())
	}
	assert.NotContains(t, r.log(), "network")
	absent := s.start(t, nil, "STANDIN_FAULT=absent list devices").succeeds()
	assert.Regexp(t, `fl2k +none was found`, absent.out.String())
}

func (s standIns) testMusic(t *testing.T) {
	for _, name := range []string{"song.wav", "song.flac"} {
		song := filepath.Join(t.TempDir(), name)
		testkit.FFmpeg(t, "-f", "lavfi", "-i", "sine=d=0.08:r=44100", "-ac", "2", song)
		want := generated(t, "--rf i -r 16M -t s8 "+song)
		assertPlayed(t, want, s.whole(t, toHackRF+song).capture())
		piped := s.start(t, bytes.NewReader(read(t, song)), "stream --latency 1s "+toHackRF+"-")
		assertPlayed(t, want, piped.succeeds().capture())
	}
}

func (s standIns) testHackRF(t *testing.T) {
	r := s.whole(t, toHackRF+"-n 3")
	assertPlayed(t, generated(t, systemI+"-n 3 -t s8"), r.capture())
	assert.Regexp(t, `(?s)^rate 16000000/1\n.*filter 15000000\ngain 0\namplifier 0\nfrequency 591250000\n`+
		`mode transmit\n.*mode off\nclose\n$`, r.log())

	// This is shorter than the four buffers that the library starts with.
	const systemM = " --rf m --frequency 61.25M --offset -2M -n 1"
	r = s.whole(t, "--device hackrf:0a4f --gain 20 --amplifier"+systemM)
	assertPlayed(t, generated(t, systemM+" -t s8"), r.capture())
	assert.Regexp(t, `(?s)rate 157500000/11\n.*gain 20\namplifier 1\nfrequency 63250000\n`, r.log())
	assert.Contains(t, r.errors.String(), "centred on 63.25 MHz with a gain of 20 dB and the amplifier on")
}

func (s standIns) testFL2K(t *testing.T) {
	r := s.whole(t, "--device fl2k -n 4")
	assert.Regexp(t, `(?s)rate 94/53\nstreaming\n.*close\n$`, r.log())
	assert.Contains(t, r.errors.String(), "the FL2K runs at 17.735849")
	assertPlayed(t, generated(t, "-r 940M/53 -t u8 --levels full -n 4"), dacs(t, r.capture(), redDAC))
}

func (s standIns) testFL2KWithYC(t *testing.T) {
	const flags = " -s ntsc --yc -n 3"
	r := s.whole(t, "--device fl2k:0"+flags)
	assert.NotContains(t, r.errors.String(), "runs at", "NTSC's 4fsc is exact")
	assertPlayed(t, generated(t, "-t u8"+flags), dacs(t, r.capture(), redDAC, greenDAC))
}

func (s standIns) testSoapy(t *testing.T) {
	r := s.whole(t, toSoapy+" -n 2")
	assertPlayed(t, generated(t, systemI+"-n 2"), r.capture())
	assert.Regexp(t, `^gain -12\nrate 16000000\nfilter 16000000\nfrequency 591250000\ngain -12\nformat CS16\n`+
		`mode transmit\nstreaming \nend of burst \nmode off\nclose \n$`, r.log())

	r = s.whole(t, toSoapy+",format=CS8,scale=128,step=3e6 --gain 3.5 --antenna BAND2 -n 1")
	assertPlayed(t, generated(t, systemI+"-r 15M -t s8 -n 1"), r.capture())
	assert.Contains(t, r.log(), "antenna BAND2\ngain 3.5\n")

	assertPlayed(t, generated(t, systemI+"-t f32 -n 1"), s.whole(t, toSoapy+" -t f32 -n 1").capture())
}

func (s standIns) testTwelveBits(t *testing.T) {
	code := func(codes []byte, i int) float64 { return float64(int16(binary.LittleEndian.Uint16(codes[i:]))) }
	want, got := generated(t, systemI+"-n 1"), s.whole(t, toSoapy+",scale=2048 -n 1").capture()
	var worst float64
	for i := 0; i < len(want); i += 2 {
		worst = max(worst, math.Abs(code(got, i)-code(want, i)*2047/32767))
	}
	assert.Less(t, worst, 0.5+0.5/16+0.001, "the rounding of both")

	overload, _ := binary.Append(nil, binary.LittleEndian, []float32{1.5, -1.5, 0.5, -1})
	r := s.whole(t, "--device soapy:driver=lime,scale=2048 --frequency 100M -r 16M -t f32 "+
		testkit.File(t, "a.iq", overload))
	limited, _ := binary.Append(nil, binary.LittleEndian, []int16{2047, -2048, 1024, -2047})
	assertPlayed(t, limited, r.capture())
	assert.Contains(t, r.errors.String(), "clipped 2 samples")
}

func (s standIns) testSoapyRefusals(t *testing.T) {
	for _, c := range []refusal{
		{" --gain 65", exitUsage, "from -12 to 64"},
		{" --antenna TX", exitUsage, "BAND1, BAND2"},
		{" -t s8", exitUsage, "only CS16, CF32"},
		{",step=6e6 -r 14M", exitUsage, "12 MHz cannot hold system i"},
		{",fault=receiver", exitUsage, "cannot transmit"},
		{",fault=refuse", exitFailure, `refused the frequency \(the synthesiser did not lock\)`},
	} {
		r := s.start(t, nil, "stream"+toSoapy+c.line).ends(c.code, c.says)
		assert.NotContains(t, r.log(), "transmit", c.line)
		assert.Regexp(t, "close \n$", r.log(), c.line)
	}
	cut := testkit.File(t, "cut.y4m", clip(2)[:100])
	r := s.start(t, nil, "stream"+toSoapy+" "+cut).ends(exitFailure, "truncated")
	assert.Empty(t, r.log(), "a bad input is found before the radio is opened")
}

func (s standIns) testIQFiles(t *testing.T) {
	const flags = systemI + "--offset -1M -t s8 -n 1 "
	path, frame := t.TempDir()+"/a.sigmf-data", generated(t, flags)
	must(t, "generate -o "+path+flags)
	s.start(t, nil, "stream --device hackrf "+path).ends(exitUsage, "needs a frequency")

	r := s.whole(t, "--device hackrf --channel 21 --loop -n 3 "+path)
	assertPlayed(t, bytes.Repeat(frame, 3), r.capture())
	assert.Contains(t, r.log(), "frequency 472250000\n")

	r = s.start(t, bytes.NewReader(frame), "stream --device hackrf --frequency 100M --signal -r 16M -t s8 -").succeeds()
	assertPlayed(t, frame, r.capture())
}

func (s standIns) testNamedFiles(t *testing.T) {
	stored := []byte{1, 2, 0x7f, 0x80, 0xff, 0x10}
	for _, c := range []struct {
		name, flags, says string
		played            []byte
	}{
		{"a_16Msps.cs8", "--loop -d 375ns", "by its name, it holds I/Q in s8 at 16 MHz", bytes.Repeat(stored, 2)},
		{"a_16Msps.cu8", "", "it holds I/Q in u8 at 16 MHz", []byte{0x82, 0x83, 0xff, 0, 0x7e, 0x91}},
		{"a_8Msps.cu8", "-r 16M -t CS8", `as s8 at 16 MHz`, stored},
		{"a.s8", "-r 16M", "taken for pairs of I and Q", stored},
		{"a.iq", "-r 16M", "taken for s16; --type", []byte{2, 0x81}},
	} {
		r := s.whole(t, "--device hackrf --frequency 100M "+c.flags+" "+testkit.File(t, c.name, stored))
		assert.Contains(t, r.errors.String(), c.says)
		assertPlayed(t, c.played, r.capture())
	}
	r := s.whole(t, "--device fl2k "+testkit.File(t, "tape_20msps.u8", stored))
	assert.Contains(t, r.errors.String(), "by its name, it holds u8 samples at 20 MHz")
	assertPlayed(t, stored, dacs(t, r.capture(), redDAC))
	s.start(t, nil, "stream "+toFL2K+" "+testkit.File(t, "a.cs8", stored)).ends(exitUsage, `by its name.*\n.*not I/Q`)
}

// What leaves a DAC that cannot run at the rate of the file must still be PAL:
// without resampling, its subcarrier would be 343 Hz high.
func (s standIns) testBasebandFiles(t *testing.T) {
	path := t.TempDir() + "/a.wav"
	must(t, "generate -n 4 -o "+path)
	r := s.whole(t, "--device fl2k "+path)
	assert.Contains(t, r.errors.String(), "resampling "+path)
	got, want := dacs(t, r.capture(), redDAC), generated(t, "-r 940M/53 -t u8 -n 4")
	var worst int
	for i := 50; i < len(want)-50; i++ {
		worst = max(worst, int(got[i])-int(want[i]), int(want[i])-int(got[i]))
	}
	assert.LessOrEqual(t, worst, 1)

	s.start(t, nil, "stream --device fl2k --device-rate 10M "+path).ends(exitUsage, "10 MHz is too slow for pal")
}

func (s standIns) needPortAudio(t *testing.T) {
	if strings.Contains(s.start(t, nil, "list devices").succeeds().out.String(), "without PortAudio") {
		s.start(t, nil, "stream --device audio -s nbtv").ends(exitFailure, "run scripts/install")
		testkit.Lacks(t, "this build lacks the tag portaudio")
	}
}

func (s standIns) testAudio(t *testing.T) {
	s.needPortAudio(t)
	for _, flags := range []string{
		"-s nbtv -n 9", "-s baird -r 44.1k -t s32 --invert -n 2", "-s nbtv -r 192k --sound tone -t f32 -n 2",
		"-s nbtv -t s24 -n 1", "--slow -n 1",
	} {
		assertPlayed(t, generated(t, flags), s.whole(t, "--device audio "+flags).capture())
	}
	wav := must(t, "generate -s nbtv -t s24 -n 2 -o -")
	assertPlayed(t, generated(t, "-s nbtv -t s24 -n 2"),
		s.start(t, bytes.NewReader(wav), "stream --device audio:DEF -").succeeds().capture())
	s.start(t, nil, "stream --device audio:absent -s nbtv").ends(exitFailure, "list devices")
	s.start(t, nil, "stream --device audio -r 40M "+testkit.File(t, "a.raw", wav)).
		ends(exitUsage, "too slow(?s:.*)--slow")

	// With a pipe for its file, the card plays only as fast as the test reads.
	for _, c := range []struct {
		then func(*transmission, *os.File) error
		code int
		says string
	}{
		{func(_ *transmission, card *os.File) error { return card.Close() }, exitFailure, "sound card"},
		{func(*transmission, *os.File) error { return nil }, exitFailure, "has taken no samples"},
		{func(r *transmission, card *os.File) error {
			go func() { _, _ = io.Copy(io.Discard, card) }()
			return r.cmd.Process.Signal(syscall.SIGINT)
		}, exitSuccess, ""},
	} {
		r := s.prepare(t, nil, "stream --device audio -s nbtv")
		require.NoError(t, syscall.Mkfifo(r.path("capture"), 0o600))
		card, err := os.OpenFile(r.path("capture"), os.O_RDWR, 0)
		require.NoError(t, errors.Join(err, card.SetReadDeadline(time.Now().Add(30*time.Second)), r.cmd.Start()))
		_, err = io.CopyN(io.Discard, card, 200_000)
		require.NoError(t, errors.Join(err, c.then(r, card)))
		r.ends(c.code, c.says)
		_ = card.Close()
	}
}

func (s standIns) testFaults(t *testing.T) {
	for name, c := range map[string]refusal{
		"no hackrf":        {"STANDIN_FAULT=absent stream " + toHackRF, exitFailure, "no HackRF was found(?s:.*)udev"},
		"another hackrf":   {"stream --device hackrf:beef" + systemI, exitFailure, "ends in beef"},
		"hackrf busy":      {"STANDIN_FAULT=busy stream " + toHackRF, exitFailure, "other program"},
		"hackrf unplugged": {"STANDIN_FAULT=unplug stream " + toHackRF, exitFailure, "the HackRF was unplugged"},
		"hackrf silent":    {"STANDIN_FAULT=stall stream " + toHackRF, exitFailure, "the HackRF has taken no samples"},
		"hackrf underflow": {
			"STANDIN_FAULT=underflow stream -n 4 " + toHackRF, exitSuccess,
			`\d+ underruns? in 0.2 s.\nTry --latency 500ms`,
		},
		"no fl2k":        {"STANDIN_FAULT=absent stream " + toFL2K, exitFailure, "no FL2K was found"},
		"another fl2k":   {"stream --device fl2k:1", exitFailure, "no FL2K 1"},
		"fl2k busy":      {"STANDIN_FAULT=busy stream " + toFL2K, exitFailure, "other program"},
		"fl2k unplugged": {"STANDIN_FAULT=unplug stream " + toFL2K, exitFailure, "the FL2K was unplugged"},
		"fl2k silent":    {"STANDIN_FAULT=stall stream " + toFL2K, exitFailure, "usbfs_memory_mb"},
		"no such driver": {"stream --device soapy:driver=none" + systemI, exitFailure, "soapysdr-module"},
		"soapy unplugged": {
			"stream" + toSoapy + ",fault=unplug", exitFailure,
			`was unplugged, or has failed \(the USB transfer failed\)`,
		},
		"soapy silent":    {"stream" + toSoapy + ",fault=stall", exitFailure, "the radio has taken no samples"},
		"soapy underflow": {"stream -n 4 --latency 1s" + toSoapy + ",fault=underflow", exitSuccess, "2 underruns in"},
	} {
		// Most of these only wait, so they do it together.
		r := s.start(t, nil, "STANDIN_CAPTURE=/dev/null "+c.line)
		defer func() {
			if log := r.ends(c.code, c.says).log(); strings.Contains(log, "transmit") && name != "hackrf unplugged" {
				assert.Regexp(t, `mode off\nclose ?\n$`, log, name)
			}
		}()
	}
}

func (s standIns) testSignals(t *testing.T) {
	for flags, signal := range map[string]syscall.Signal{
		toHackRF: syscall.SIGINT, toSoapy: syscall.SIGTERM, toFL2K: syscall.SIGHUP,
	} {
		r := s.start(t, nil, "stream "+flags)
		r.awaitCapture(8 << 20)
		require.NoError(t, r.cmd.Process.Signal(signal))
		// It would be exit 1 if closing took a second.
		assert.Regexp(t, `(mode off|streaming|underrun)\nclose ?\n$`, r.succeeds().log())
	}
}

// The device runs dry, and a signal must still stop it.
func (s standIns) testStalledSignal(t *testing.T) {
	const file = " --signal -r 20M --latency 10ms -"
	for flags, played := range map[string]int{
		"--device hackrf --frequency 100M -t s8":                     7 << 20,
		"--device soapy:driver=lime,fault=nostatus --frequency 100M": 7 << 20,
		"--device fl2k -t u8":                                        12 * 3 * 1280 * 1024,
	} {
		stdin, rest := stalling(t, make([]byte, 8<<20))
		r := s.start(t, stdin, "stream "+flags+file)
		r.awaitCapture(played)
		time.Sleep(300 * time.Millisecond)
		before := r.captured()
		_, err := rest.Write(make([]byte, 3<<20))
		require.NoError(t, err)
		r.awaitCapture(before + 1<<20)
		require.NoError(t, r.cmd.Process.Signal(syscall.SIGINT))
		assert.Regexp(t, "close ?\n$", r.ends(exitSuccess, `\d+ underruns? in`).log())
	}
	stdin, _ := stalling(t, make([]byte, 8<<20))
	const unplugged = "STANDIN_CAPTURE=/dev/null STANDIN_FAULT=unplug STANDIN_AFTER=14 "
	s.start(t, stdin, unplugged+"stream --device fl2k -t u8"+file).ends(exitFailure, "unplugged")
}

func (s standIns) testStalledVideo(t *testing.T) {
	// Every frame of this is alike if its picture is, and is 640,000 samples of I and Q.
	const flags, frame, frames = systemI + "-s mono-625 --sound none ", 2 * 640_000, 12
	stdin, _ := stalling(t, clip(3))
	r := s.start(t, stdin, "stream --device hackrf --latency 50ms -"+flags)
	r.awaitCapture(frames * frame)
	require.NoError(t, r.cmd.Process.Signal(syscall.SIGINT))
	last := generated(t, flags+"-t s8 --start-frame 2 "+testkit.File(t, "a.y4m", clip(3)))
	const ends = 2000 // the sideband filter reaches into the neighbouring frames
	assert.True(t, slices.Equal(last[ends:frame-ends], r.succeeds().capture()[(frames-1)*frame:][ends:frame-ends]))
}
