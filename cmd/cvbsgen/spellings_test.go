package main

import (
	"bytes"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestWhatCanMeanOnlyOneThingIsAccepted(t *testing.T) {
	inTempDir(t)
	for typed, plain := range map[string]string{
		"-s PAL-I": "-s pal", "-s PAL-BG": "-s pal", "-s NTSC-M": "-s ntsc",
		"-s palm": "-s pal-m", "-s 480i": "-s ntsc",
		"--vitc 01:00:00:00": "--vitc=01:00:00:00", "-s ntsc --vitc 01:00:00;00": "-s ntsc --vitc=01:00:00;00",
		"--slow 44100": "--slow=44100", "--slow 96k": "--slow=96k",
		"-s secam --luma-notch false": "-s secam --luma-notch=false",
		"-r 20MS/s":                   "-r 20M", "-r 13,5M": "-r 13.5M", "-t int16": "-t s16", "-t float32": "-t f32",
		"--rf B/G": "--rf g", "--rf PAL-I": "--rf i", "--rf d/k": "--rf k",
	} {
		const line = "generate -n 1 -o - --container wav "
		assert.True(t, bytes.Equal(must(t, line+plain), must(t, line+typed)), typed)
	}
	// A frame of nbtv lasts 80 ms, which is 3840 samples.
	for typed, frames := range map[string]int{"0.16sec": 2, "0,4s": 5, "240msec": 3, "2seconds": 25, "0.02min": 15} {
		assert.Len(t, must(t, rawNBTV+"-d "+typed), 2*3840*frames, typed)
	}
}

func TestAFileAfterAFlagThatMayStandAloneIsAnInput(t *testing.T) {
	inTempDir(t)
	write(t, "44100", clip(2))
	assert.Equal(t, must(t, rawNBTV+"44100 --slow=48k"), must(t, rawNBTV+"--slow 44100"))
}

func TestHacktvsFlagsAreAnswered(t *testing.T) {
	inTempDir(t)
	checkRefusals(t, []refusal{
		{
			"-f 551250000 -m i -g 47 test", 2,
			"for -m i, use --rf i; for -g 47, use stream --gain 47; for test, use --pattern bars",
		},
		{"generate -o a.wav -m pal", 2, "For -m pal, use -s pal"},
		{"generate -o a.wav -s 16000000", 2, "For -s 16000000, use --rate 16000000"},
		{"generate -o a.wav -r 16M --noaudio", 2, "For --noaudio, use --sound none."},
		{"generate -o a.wav --repeat ffmpeg:a.mp4", 2, "use --loop; for ffmpeg:a.mp4, use a.mp4"},
		{"generate -o a.wav test:colourbars", 2, "use --pattern bars"},
		{"stream -o hackrf -m l", 2, "use stream --device hackrf; for -m l, use --rf l"},
		{"decode -f 5 a.wav", 2, "See cvbsgen decode --help"},
	})
	assert.Contains(t, try(nil, "generate -s nbtv -o hackrf").errors, "use stream --device hackrf")
}

func TestEveryAnswerToAModeOfHacktvRuns(t *testing.T) {
	for _, flags := range hacktvModes {
		assert.NotEmpty(t, must(t, "generate -n 1 -o - --container raw "+flags))
	}
}
