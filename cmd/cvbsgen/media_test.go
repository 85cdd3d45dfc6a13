package main

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/cvbsgen/cvbsgen/internal/testkit"
)

func ffmpegLine(t *testing.T, line string) { testkit.FFmpeg(t, strings.Fields(line)...) }

func TestVolume(t *testing.T) {
	for volume, amplitude := range map[string]float64{"-6": 0.2506, "-20dB": 0.05, "+3,5": 0.7481} {
		sound := channelOf(must(t, rawNBTV+"-n 2 --sound tone --volume "+volume), 1, 2, 48000)
		assert.InDelta(t, amplitude, sound.Fit(1000).Amplitude, 0.0002, volume)
	}
	assert.Contains(t, try(nil, rawNBTV+"-n 2 --sound tone --volume 7").errors, "of sound; lower --volume")
	checkRefusals(t, []refusal{
		{rawNBTV + "--volume 3", 2, "the signal has no sound"},
		{rawNBTV + "--sound tone --volume loud", 2, "from -60 to 60"},
		{rawNBTV + "--sound tone --sound-track 2", 2, "tracks of a video or a file"},
	})
}

func TestSoundTrackThroughFFmpeg(t *testing.T) {
	inTempDir(t)
	ffmpegLine(t, "-f lavfi -i color=black:32x48:25:d=0.4 -f lavfi -i sine=500:d=0.4 -f lavfi -i sine=2000:d=0.4 "+
		"-map 0 -map 1 -map 2 -c:a flac -metadata:s:a:1 language=ger a.mkv")
	for _, source := range []string{"--sound input a.mkv", "-n 4 --sound a.mkv"} {
		for track, hertz := range map[string]float64{"1": 500, "de": 2000} {
			sound := channelOf(must(t, rawNBTV+source+" --sound-track "+track), 1, 2, 48000)
			assert.InDelta(t, 0.125, sound.Window(0.1, 0.3).Fit(hertz).Amplitude, 0.001, "%s, %s", source, track)
		}
	}
}

func TestDialogueInAWAVKeepsItsLevelThroughFFmpeg(t *testing.T) {
	inTempDir(t)
	ffmpegLine(t, "-f lavfi -i aevalsrc=0|0|0.5*sin(2000*PI*t)|0|0|0:c=5.1:d=0.4 a.wav")
	sound := channelOf(must(t, rawNBTV+"-n 4 --sound a.wav"), 1, 2, 48000)
	assert.InDelta(t, 0.5, sound.Window(0.1, 0.3).Fit(1000).Amplitude, 0.001)
}

func TestWideScreenSignallingFollowsTheShapeThroughFFmpeg(t *testing.T) {
	inTempDir(t)
	var parts [][]byte
	for _, aspect := range []string{"4:3", "16:9"} {
		ffmpegLine(t, "-y -f lavfi -i testsrc=720x576:25:d=0.2 -aspect "+aspect+" a.ts")
		parts = append(parts, read(t, "a.ts"))
	}
	write(t, "a.ts", slices.Concat(parts...))
	const line = "generate -q -r 12M -o - --container raw a.ts --wss "
	const frame = 2 * 12_000_000 / 25
	auto := must(t, line+"auto")
	assert.True(t, bytes.Equal(must(t, line+"4:3")[:5*frame], auto[:5*frame]))
	assert.True(t, bytes.Equal(must(t, line+"16:9-letterbox")[5*frame:], auto[5*frame:]))
	assert.True(t, bytes.Equal(auto[4*frame:7*frame], must(t, line+"auto --start-frame 4 -n 3")), "pieces join")
}

func TestFieldOrderAndFitReachThePicture(t *testing.T) {
	inTempDir(t)
	video := testkit.Video{Width: 256, Height: 224, Frames: 2, Tags: "F25:1 Cmono"}
	video.Code = func(n, _, _, y int) int { return 16 + 100*(y%2) + 50*n }
	write(t, "a.y4m", video.Bytes())
	const line = "generate -q -s mono-625 -r 12M -o - --container raw a.y4m "
	seen := map[string]bool{}
	for _, flags := range []string{"", "--field-order top", "--field-order bff", "--fit rows"} {
		seen[string(must(t, line+flags))] = true
	}
	assert.Len(t, seen, 4)
}
