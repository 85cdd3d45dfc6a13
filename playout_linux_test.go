package cvbsgen_test

import (
	"flag"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen"
	"github.com/cvbsgen/cvbsgen/internal/testkit"
	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/standard"
)

var hours = flag.Int("hours", 24, "length of the signal in BenchmarkADayOfPlayout")

// holdings is what the process holds.
type holdings struct{ megabytes, descriptors, children, goroutines int }

func held() (h holdings) {
	var memory runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&memory)
	descriptors, _ := os.ReadDir("/proc/self/fd")
	lists, _ := filepath.Glob("/proc/self/task/*/children")
	for _, list := range lists {
		children, _ := os.ReadFile(list)
		h.children += len(strings.Fields(string(children)))
	}
	h.megabytes, h.descriptors, h.goroutines = int(memory.HeapInuse>>20), len(descriptors), runtime.NumGoroutine()
	return h
}

// BenchmarkADayOfPlayout plays a shuffled folder with a bad file in it, on 32 lines so that a day takes
// minutes. One programme turns white as its tone begins, and the two are timed in the signal.
func BenchmarkADayOfPlayout(b *testing.B) {
	const rate, frame = 48000, 3840
	dir := b.TempDir()
	const flash = `-f lavfi -i color=s=32x48:r=25 -f lavfi -i aevalsrc=gte(t\,50)*cos(3000*t)/2` +
		` -t 60.05 -vf negate=enable=gte(t\,50) -c:v mpeg4 -c:a flac`
	testkit.FFmpeg(b, append(strings.Fields(flash), dir+"/flash.mkv")...)
	black := testkit.Video{
		Width: 8, Height: 6, Frames: 31, Tags: "F1:1 Cmono", Code: func(_, _, _, _ int) int { return 16 },
	}
	files := map[string][]byte{"a.y4m": black.Bytes(), "b.y4m": black.Bytes(), "bad.mp4": []byte("cut")}
	for name, data := range files {
		require.NoError(b, os.WriteFile(filepath.Join(dir, name), data, 0o600))
	}
	std, err := standard.Lookup("nbtv")
	require.NoError(b, err)
	for b.Loop() {
		signal, err := cvbsgen.GenerateFiles([]string{dir}, cvbsgen.Config{
			Standard: std, Sound: cvbsgen.Sound{Source: "input"},
			Pictures: picture.Options{Loop: true, Shuffle: true, Skip: true, Fit: picture.Stretch},
		})
		require.NoError(b, err)
		var flashes, sample, lastWhite, lastLoud, whiteFrom, loudFrom, worst int64
		var most []holdings
		samples := make([]float32, 2*frame)
		for hour := int64(0); hour < int64(*hours); {
			n, err := signal.Read(samples)
			require.NoError(b, err)
			for i := 0; i < n; i, sample = i+2, sample+1 {
				begins := func(is bool, last, from *int64) {
					if is && sample-*last > rate {
						*from, flashes = sample, flashes+1
						if flashes%2 == 0 {
							worst = max(worst, whiteFrom-loudFrom, loudFrom-whiteFrom)
						}
					}
					if is {
						*last = sample
					}
				}
				begins(samples[i] > 0.5, &lastWhite, &whiteFrom)
				begins(math.Abs(float64(samples[i+1])) > 0.2, &lastLoud, &loudFrom)
			}
			if sample >= (hour+1)*3600*rate {
				hour, most = hour+1, append(most, held())
			}
		}
		require.NoError(b, signal.Close())
		fmt.Printf("each hour, {MB descriptors children goroutines}: %v\n", most)
		b.ReportMetric(float64(3*flashes/2), "changes")
		b.ReportMetric(1000*float64(worst)/rate, "ms-between-sound-and-picture")
		assert.Less(b, worst, int64(frame))
		last := most[len(most)-1]
		assert.Less(b, last.megabytes, most[0].megabytes+4)
		assert.Less(b, max(last.descriptors, last.goroutines), 40)
		assert.LessOrEqual(b, last.children, 4)
	}
}
