package main

import (
	"flag"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/internal/testkit"
)

var timeLatency = flag.Bool("latency", false, "time a live pipe, which needs an idle machine")

// framesOfTS cuts a transport stream before each frame of its video.
func framesOfTS(stream []byte) (frames [][]byte) {
	const packetSize, startOfVideo = 188, 0x4100
	frames = [][]byte{nil}
	for packet := range slices.Chunk(stream, packetSize) {
		if int(packet[1])<<8|int(packet[2]) == startOfVideo && len(frames[0]) > 3*packetSize {
			frames = append(frames, nil)
		}
		frames[len(frames)-1] = append(frames[len(frames)-1], packet...)
	}
	return frames
}

// sendsWhite reports whether the last 4 ms that a HackRF has sent are white, which is the weakest carrier.
func (r *transmission) sendsWhite() bool {
	file, err := os.Open(r.path("capture"))
	require.NoError(r.t, err)
	defer file.Close() //nolint:errcheck // it is only read
	last := make([]byte, 100_000)
	n, _ := file.ReadAt(last, int64(max(r.captured()-len(last), 0)))
	var sum float64
	for pair := range slices.Chunk(last[:n&^1], 2) {
		sum += math.Hypot(float64(int8(pair[0])), float64(int8(pair[1])))
	}
	return n > 0 && sum/float64(n/2) < 55
}

// scripts/benchmark-stream runs this. The picture turns white every two seconds, and the source stalls
// for two after the third time. It prints how long each change took from the pipe to the end of the USB bus.
func TestLatencyOfALivePipe(t *testing.T) {
	if !*timeLatency {
		t.Skip("it is timed only with -latency")
	}
	const period, changes, stallsAt = 40 * time.Millisecond, 6, 160
	rig := buildStandIns(t)
	const source = `-f lavfi -i color=s=720x576 -f lavfi -i sine=r=48000 -vf negate=enable=lt(mod(n\,50)\,25)`
	for _, codecs := range []string{
		"libx264 -tune zerolatency -an", "libx264 -tune zerolatency -c:a aac", "mpeg2video -c:a mp2",
	} {
		args := fmt.Sprintf("%s -t %d -c:v %s -g 12 -muxrate 2M -f mpegts -", source, 2*changes+1, codecs)
		frames := framesOfTS(testkit.FFmpeg(t, strings.Fields(args)...))
		reader, writer := io.Pipe()
		r := rig.start(t, reader, "stream - --device hackrf --rf g --channel 21 -r 12M --offset -3M --latency 100ms")
		began := time.Now()
		go func() {
			for n, frame := range frames {
				if n >= stallsAt && n < stallsAt+50 {
					n = stallsAt + 50
				}
				time.Sleep(time.Until(began.Add(time.Duration(n) * period)))
				_, _ = writer.Write(frame)
			}
			_ = writer.Close()
		}()
		fmt.Printf("%-36s ms late from 4 s on:", codecs)
		for change := 2; change <= changes; change++ {
			due := began.Add(time.Duration(50*change) * period)
			for time.Sleep(time.Until(due)); !r.sendsWhite() && time.Since(due) < time.Second; {
				time.Sleep(5 * time.Millisecond)
			}
			if late := time.Since(due).Milliseconds(); 50*change < stallsAt || 50*change > stallsAt+50 {
				fmt.Print(" ", late)
			} else {
				fmt.Print(" (stalled)")
			}
		}
		fmt.Println(";", strings.Count(r.succeeds().errors.String(), "underrun:"), "underruns")
	}
}
