package device

import (
	"bytes"
	"context"
	"io"
	"math/rand/v2"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
	"github.com/cvbsgen/cvbsgen/standard"
)

const ms = time.Millisecond

// model is a device and a machine, on a clock of their own.
type model struct {
	// The device takes so many buffers at a time into a FIFO, which begins to empty after a delay.
	buffer, fifo, delay time.Duration
	burst               int
	pace                float64
	// Its library wakes up to jitter late.
	jitter time.Duration
	// Every so often the machine, or else the device alone, stops for a time.
	every, machineStops, deviceStops time.Duration
}

// shapes are the buffers of real libraries, and worse.
var shapes = map[string]model{
	"FL2K at 20 MHz":    {buffer: 65536 * time.Microsecond, fifo: 200 * ms},
	"FL2K at its least": {buffer: 168 * ms, fifo: 510 * ms},
	"HackRF":            {buffer: 8192 * time.Microsecond, fifo: 33 * ms},
	"SoapyHackRF":       {buffer: 8192 * time.Microsecond, fifo: 130 * ms, delay: 33 * ms},
	"Lime":              {buffer: 510 * time.Microsecond, fifo: 262 * ms},
	"sound card":        {buffer: 10 * ms, fifo: 40 * ms, burst: 2},
	"sound server":      {buffer: 10 * ms, fifo: 2 * time.Second, burst: 40},
	"late starter":      {buffer: 10 * ms, fifo: 100 * ms, delay: 1500 * ms},
}

// run returns the meter, and when it first had a verdict.
func (d model) run(length time.Duration) (m meter, when time.Duration) {
	var now time.Duration
	epoch, random := time.Unix(1, 0), rand.New(rand.NewPCG(1, 2))
	wait := func(until time.Duration) {
		for ; now+heartbeat < until; now += heartbeat {
			m.awake(epoch.Add(now))
		}
		now = max(now, until)
	}
	slowed := func(t time.Duration) time.Duration { return time.Duration(float64(t) / d.pace) }
	burst := max(d.burst, 1)
	for empty, nextStop := d.delay, d.delay+d.every; now < length; {
		if room := empty - slowed(d.fifo-time.Duration(burst)*d.buffer); room > now && now >= d.delay {
			wait(room + time.Duration(random.Int64N(int64(d.jitter)+1)))
		} else if empty-max(now, d.delay) >= slowed(d.fifo) {
			wait(room)
		}
		if d.every > 0 && now >= nextStop {
			now += d.machineStops
			wait(now + d.deviceStops)
			empty, nextStop = empty+d.deviceStops, now+d.every
		}
		for range burst {
			m.record(epoch.Add(now), d.buffer)
			empty = max(empty, now) + slowed(d.buffer)
		}
		if when == 0 && m.verdict != (verdict{}) {
			when = now
		}
	}
	return m, when
}

func TestADeviceThatKeepsTimeIsLeftAlone(t *testing.T) {
	for name, d := range shapes {
		for _, ppm := range []float64{0, -100, 100, -4000, 4000} {
			d.pace, d.jitter = 1+ppm/1e6, 8*ms
			m, _ := d.run(5 * time.Minute)
			assert.Zero(t, m.verdict, "%s, %g ppm", name, ppm)
			assert.Zero(t, m.absences, name)
		}
	}
}

func TestABusyMachineIsNotTheDevicesFault(t *testing.T) {
	for name, d := range shapes {
		for stop, every := range map[time.Duration]time.Duration{
			50 * ms: 50 * ms, 120 * ms: 100 * ms, 600 * ms: 300 * ms, time.Minute: 3 * time.Second,
		} {
			d.pace, d.machineStops, d.every = 1, stop, every
			m, _ := d.run(3 * time.Minute)
			assert.Zero(t, m.verdict, "%s, stopped for %v", name, stop)
			if stop == time.Minute {
				assert.EqualValues(t, 3, m.absences, "%s: each is an underrun", name)
			} else if stop < d.fifo {
				assert.Zero(t, m.absences, "%s covers %v", name, stop)
			}
		}
	}
}

func TestAWrongPaceIsFoundAndMeasured(t *testing.T) {
	for name, d := range shapes {
		for pace, within := range map[float64]time.Duration{
			35.0 / 60: 3 * time.Second, 0.91: 3 * time.Second, 0.97: 8 * time.Second, 0.99: 30 * time.Second,
			96.0 / 44.1: 5 * time.Second, 1.25: 16 * time.Second,
		} {
			if d.burst > 2 {
				within *= 2 // its bursts outlast a window
			}
			d.pace, d.jitter = pace, 200*time.Microsecond
			m, when := d.run(time.Minute)
			assert.InEpsilon(t, pace, m.verdict.pace, 0.003, name)
			assert.LessOrEqual(t, when, d.delay+within, "%s at %g", name, pace)
		}
	}
}

func TestASlowLinkIsFoundOnABusyMachine(t *testing.T) {
	for name, d := range shapes {
		d.pace, d.machineStops, d.every = 35.0/60, 30*ms, 200*ms
		m, _ := d.run(10 * time.Second)
		assert.InDelta(t, d.pace, m.verdict.pace, 0.03, name)
		assert.False(t, m.verdict.busy, name)
	}
	pluto := model{buffer: 256 * time.Microsecond, fifo: ms, pace: 0.5, machineStops: 30 * ms, every: 200 * ms}
	m, _ := pluto.run(10 * time.Second)
	assert.True(t, m.verdict.busy, "its buffers are too short to tell")
}

func TestADeviceThatPausesIsFound(t *testing.T) {
	for name, d := range shapes {
		d.pace, d.deviceStops, d.every = 1, 200*ms, 3*time.Second
		m, _ := d.run(d.delay + 5*time.Second)
		assert.Zero(t, m.verdict, "%s: one hiccup", name)
		m, when := d.run(d.delay + 11500*ms)
		assert.InDelta(t, 6.4+0.75, (when - d.delay).Seconds(), 0.75, "%s: the second pause ends at 6.4 s", name)
		assert.Zero(t, m.verdict.pace, name)
		assert.InDelta(t, 0.6, m.verdict.paused.Seconds(), 0.01, name)
	}
}

// radio is a SoapySDR driver on synctest's clock. It takes a thousand bytes a second, ten at a
// time, into a FIFO that begins to empty after a delay. Closing it drops what is still there.
type radio struct {
	fifo, delay time.Duration
	pace        float64

	taken []byte
	empty time.Time
}

func (r *radio) each() time.Duration { return time.Duration(float64(10*ms) / r.pace) }

func (r *radio) play(q *queue) error {
	starts, buffer := time.Now().Add(r.delay), make([]byte, 10)
	r.empty = starts
	write := func(bool) error {
		if room := r.empty.Add(-time.Duration(float64(r.fifo) / r.pace)); room.After(starts) {
			time.Sleep(time.Until(room))
		}
		r.taken, r.empty = append(r.taken, buffer...), time.Now().Add(max(time.Until(r.empty), 0)+r.each())
		return nil
	}
	for q.read(buffer) > 0 {
		_ = write(false)
	}
	return flush(q, buffer, write)
}

func (r *radio) close() error {
	unplayed := 10 * int(max(time.Until(r.empty), 0)/r.each()+1)
	r.taken = r.taken[:max(len(r.taken)-unplayed, 0)]
	return nil
}

func (r *radio) run(ctx context.Context, source io.Reader, warn func(*PaceError)) error {
	d := &Device{Format: newFormat(standard.NewRate(1000, 1), pcm.U8, 1), Name: "the radio", driver: r}
	_, err := d.Play(ctx, source, Options{Latency: 250 * ms, OnWrongPace: warn})
	return err
}

func TestEverySampleLeavesAFIFOOfAnyDepth(t *testing.T) {
	for _, fifo := range []time.Duration{10 * ms, 262 * ms, 3 * time.Second, time.Hour} {
		for _, delay := range []time.Duration{0, 200 * ms} {
			for _, length := range []int{1, 45, 20_000} {
				synctest.Test(t, func(t *testing.T) {
					r, began := &radio{fifo: fifo, delay: delay, pace: 0.9999}, time.Now()
					require.NoError(t, r.run(t.Context(), bytes.NewReader(noise(length)), nil))
					require.Greater(t, len(r.taken), length, "a FIFO of %v, %v late", fifo, delay)
					assert.Equal(t, noise(length), r.taken[:length])
					assert.Less(t, time.Since(began), time.Duration(length)*ms+delay+time.Second, "it lingers")
				})
			}
		}
	}
}

func TestASlowDeviceIsReportedEarlyAndFailsTheRun(t *testing.T) {
	for name, c := range map[string]struct {
		length int
		ctrlC  time.Duration
	}{"to the end": {4000, time.Hour}, "very short": {20, time.Hour}, "stopped": {60_000, 5 * time.Second}} {
		synctest.Test(t, func(t *testing.T) {
			ctx, cancel := context.WithTimeout(t.Context(), c.ctrlC)
			defer cancel()
			r, began, warnings := &radio{fifo: 100 * ms, pace: 0.5}, time.Now(), 0
			err := r.run(ctx, bytes.NewReader(noise(c.length)), func(*PaceError) {
				warnings++
				assert.Less(t, time.Since(began), 2*time.Second)
			})
			assert.ErrorContains(t, err, "the radio takes samples at 50.0 % of 1 kHz", name)
			assert.True(t, warnings == 1 || warnings == 0 && c.length == 20, name)
		})
	}
}

func TestASlowSourceIsNotTheDevicesFault(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r, source := &radio{fifo: 100 * ms, pace: 1}, bytes.NewReader(noise(30_000))
		assert.NoError(t, r.run(t.Context(), readerFunc(func(p []byte) (int, error) {
			time.Sleep(2 * time.Duration(len(p)) * ms)
			return source.Read(p)
		}), nil))
	})
}

func TestTheRemedyFitsTheFault(t *testing.T) {
	steps := link{remedy: "Mend it", rates: []valueRange{{Min: 8e6, Max: 8e6}, {Min: 15e6, Max: 15e6}}}
	for _, c := range []struct {
		link        link
		verdict     verdict
		says        string
		sustainable standard.Hertz
	}{
		{fl2kLink, verdict{pace: 35.0 / 60}, "carries 35.0 MB/s, and 60.0 are needed.\nGive it a USB 3 port", 11e6},
		{fl2kLink, verdict{pace: 0.3}, "carries 18.0 MB/s", 0}, // it has no rate so low
		{hackrfLink, verdict{pace: 35.0 / 40}, "carries 35.0 MB/s, and 40.0 are needed", 16e6},
		{steps, verdict{pace: 0.7}, "too slow.\nMend it", 8e6},
		{steps, verdict{pace: 0.7, busy: true}, "too busy for its short buffers.\nClose other programs", 8e6},
		{steps, verdict{paused: time.Second}, "paused for 1.0 s", 0},
		{steps, verdict{pace: 2}, "200.0 % of 20 MHz, which breaks the signal: it does not run at the rate", 0},
		{link{ample: true}, verdict{pace: 0.5}, "does not run at the rate", 0},
	} {
		d := &Device{Format: newFormat(standard.NewRate(20e6, 1), pcm.U8, 1), link: c.link}
		err := d.paceError(c.verdict)
		assert.ErrorContains(t, err, c.says)
		assert.Equal(t, c.sustainable, err.Sustainable, c.says)
	}
}
