package ffmpeg

import (
	"fmt"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/standard"
)

// shown logs packets of video, and returns the times of their frames. All are in milliseconds.
func shown(t *testing.T, duration string, stamps ...int) (times []int) {
	video := &Video{tick: 1e-3, start: standard.Seconds(stamps[0]) / 1000}
	line := newTimeline(Job{Info: Info{mayJump: true, Video: video}})
	for _, stamp := range stamps {
		const packet = "demuxer+ffmpeg -> type:video pkt_pts:%d pkt_pts_time:0 pkt_dts:%[1]d pkt_dts_time:0%s"
		line.parse(fmt.Sprintf(packet, stamp, duration))
	}
	for _, stamp := range stamps {
		at, believed := line.video.time(standard.Seconds(stamp) / 1000)
		require.True(t, believed)
		times = append(times, int(math.Round(float64(1000*at))))
	}
	return times
}

func TestTimeRunsOnThroughJoinsButKeepsPauses(t *testing.T) {
	for _, duration := range []string{" duration:40", ""} {
		assert.Equal(t, []int{0, 40, 80, 120, 160, 200}, shown(t, duration, 1400, 1440, 1480, 1520, 1400, 1440), "back")
		assert.Equal(t, []int{0, 40, 80, 120}, shown(t, duration, 1400, 1440, 90000, 90040), "far ahead")
		assert.Equal(t, []int{0, 40, 3000, 3040}, shown(t, duration, 1400, 1440, 4400, 4440), "a pause")
		assert.Equal(t, []int{0, 480, 520, 1000}, shown(t, duration, 1400, 1880, 1920, 2400), "sparse frames")
	}
}

func TestTheClockUndoesRoundingToMilliseconds(t *testing.T) {
	const period standard.Seconds = 1001.0 / 24000
	var clock frameClock
	for n := range 5000 {
		due := standard.Seconds(n) * period
		stamp := standard.Seconds(math.Round(float64(1000*due)) / 1000)
		require.InDelta(t, float64(due), float64(clock.next(entry{start: stamp, timed: true, period: period})), 1e-9)
	}
	assert.InDelta(t, 300.013, float64(clock.next(entry{start: 300.013, timed: true, period: period})), 0.004, "a gap")
	last := clock.last
	assert.InDelta(t, float64(last+period), float64(clock.next(entry{period: period})), 1e-9, "a frame without a stamp")
}

func TestSoundIsSplicedOnlyWhereItsStampsAreClearlyElsewhere(t *testing.T) {
	splicer := newSplicer(1000)
	place := func(first int64) [2]int64 {
		b := splicer.place(stamp{first: first, timed: true}, make([]float32, 200))
		return [2]int64{b.first, b.end()}
	}
	assert.Equal(t, [2]int64{50, 250}, place(50))
	assert.Equal(t, [2]int64{250, 450}, place(253), "jitter")
	assert.Equal(t, [2]int64{1000, 1200}, place(1000), "a gap")
	assert.Equal(t, [2]int64{1200, 1250}, place(1050), "an overlap")
	for n := range int64(8) {
		assert.Equal(t, 1250+200*n, place(1280 + 200*n)[0], "a slight error, at first")
	}
	assert.EqualValues(t, 2880, place(2880)[0], "and once it has lasted")
}
