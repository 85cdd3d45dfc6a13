package picture_test

import (
	"bytes"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/internal/testkit"
	"github.com/cvbsgen/cvbsgen/picture"
)

const framePeriod = 40 * time.Millisecond

// transmit plays Y4M from a source that sends frame n at some time, on a simulated clock. The device opens after
// a delay, and then wants a field every 20 ms. It returns the frame that was shown in each frame of the signal.
func transmit(t *testing.T, frames int, sent func(n int) time.Duration, delay time.Duration) (codes []int) {
	synctest.Test(t, func(t *testing.T) {
		reader, writer := io.Pipe()
		began := time.Now()
		go func() {
			for n, piece := range bytes.Split(counter(frames, "F25:1").Bytes(), []byte("FRAME\n")) {
				if n > 0 {
					time.Sleep(time.Until(began.Add(sent(n - 1))))
					piece = append([]byte("FRAME\n"), piece...)
				}
				_, _ = writer.Write(piece)
			}
			_ = writer.Close()
		}()
		patience := func() time.Duration { return 10 * time.Millisecond }
		opts := picture.Options{Live: true, Stdin: reader, Patience: patience}
		list, err := picture.Open(t.Context(), pal.raster, opts, "-")
		require.NoError(t, err)
		for n := int64(0); ; n++ {
			time.Sleep(time.Until(began.Add(delay + time.Duration(n)*framePeriod/2)))
			shown, err := list.Field(n)
			if err != nil {
				require.ErrorIs(t, err, io.EOF)
				break
			}
			if n%2 == 0 {
				codes = append(codes, code(shown, 100))
			}
		}
		require.NoError(t, list.Close())
	})
	return codes
}

func onTime(n int) time.Duration { return time.Duration(n) * framePeriod }

func TestALiveSourceIsCaughtUpWith(t *testing.T) {
	t.Run("after a slow start", func(t *testing.T) {
		codes := transmit(t, 150, onTime, 30*framePeriod+time.Millisecond)
		assert.InDelta(t, 30+25, codes[25], 1, "a second later")
		assert.Equal(t, 149, codes[len(codes)-1])
	})
	t.Run("after a stall", func(t *testing.T) {
		codes := transmit(t, 200, func(n int) time.Duration {
			if n >= 50 && n < 100 {
				n = 100
			}
			return onTime(n)
		}, time.Millisecond)
		assert.Equal(t, []int{49}, slices.Compact(slices.Clone(codes[49:99])), "the last picture is held")
		assert.InDelta(t, 125, codes[125], 1)
		assert.True(t, slices.IsSorted(codes), codes)
	})
	t.Run("as far as its jitter allows", func(t *testing.T) {
		inLumps := func(n int) time.Duration { return onTime(n/4*4 + 4) }
		codes := transmit(t, 200, inLumps, 30*framePeriod+time.Millisecond)
		assert.InDelta(t, 30+100-4, codes[100], 2)
		assert.Equal(t, 50, codes[150]-codes[100])
		assert.Len(t, slices.Compact(codes[100:150]), 50, "no frame is held or left out")
	})
}

func TestAFileThroughAPipeLosesNoFrame(t *testing.T) {
	for _, speed := range []float64{1.3, 2, 1000} {
		sent := func(n int) time.Duration { return time.Duration(float64(onTime(n)) / speed) }
		codes := transmit(t, 200, sent, time.Second)
		assert.Len(t, slices.Compact(codes), 200, "at %g times real time", speed)
	}
}

func TestFFmpegPlaysAURL(t *testing.T) {
	// Its index is at the end, so that it cannot be read as a stream.
	file := made(t, "a.mp4", "-f lavfi -i testsrc2=s=160x120:d=1 -f lavfi -i sine=d=1")
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch r.URL.Path {
		case "/list.m3u8":
			_, _ = io.WriteString(w, "#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\nfile://"+file+"\n#EXT-X-ENDLIST\n")
		case "/a.mp4":
			http.ServeFile(w, r, file)
		default:
			http.NotFound(w, r)
		}
	}))
	defer server.Close()
	for _, live := range []bool{false, true} {
		list := open(t, pal, picture.Options{Sound: true, Live: live}, server.URL+"/a.mp4")
		field(t, list, 20)
		sound := make([]float32, 960)
		require.NoError(t, list.Sound(sound, 0))
		assert.InDelta(t, 0.125, slices.Max(sound), 0.02)
		field(t, list, 47)
		_, err := list.Field(56)
		assert.ErrorIs(t, err, io.EOF, "it has a length, so it is not opened again")
	}
	address := strings.Replace(server.URL, "//", "//me:secret@", 1)
	for path, says := range map[string]string{"/gone.mp4": "404", "/list.m3u8": "cannot open it"} {
		_, err := open(t, pal, picture.Options{}, address+path).Field(0)
		assert.ErrorContains(t, err, says)
		assert.NotContains(t, err.Error(), "secret")
	}
}

func TestFFmpegReconnectsToALiveURL(t *testing.T) {
	testkit.Need(t, "ffmpeg", "ffprobe")
	var programmes [][]byte
	for _, colour := range []string{"black", "white"} {
		data, err := os.ReadFile(made(t, "a.ts", "-f lavfi -i color=%s:s=160x120:d=1", colour))
		require.NoError(t, err)
		programmes = append(programmes, data)
	}
	var requests atomic.Int32
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		n := requests.Add(1)
		if n == 2 {
			http.Error(w, "restarting", http.StatusServiceUnavailable)
			return
		}
		w.(http.Flusher).Flush() // so that it has no length
		_, _ = w.Write(programmes[min(n-1, 1)])
	}))
	defer server.Close()
	card := picture.NewFrame(pal.raster.Grid)
	card.Y[100*720+360] = 0.5
	opts, notices := noticed(picture.Options{Live: true, Card: card})
	list := open(t, pal, opts, server.URL)
	var codes []int
	for n := int64(0); n < 1000 && !slices.Contains(codes, 219); n += 2 {
		codes = slices.Compact(append(codes, code(field(t, list, n), 100)))
	}
	assert.Equal(t, []int{0, 110, 219}, codes)
	assert.Contains(t, notices(), "Server Error")
	assert.Zero(t, list.Failures())
}
