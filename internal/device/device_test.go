package device

import (
	"bytes"
	"context"
	"errors"
	"io"
	"math/rand/v2"
	"testing"
	"testing/iotest"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
	"github.com/cvbsgen/cvbsgen/standard"
)

// These tests run on synctest's clock. The tests in cmd/cvbsgen drive the real libraries.

// dac takes a thousand bytes a second, seventy at a time, and reports no underruns.
type dac struct {
	played   []byte
	onStart  func()
	stuck    chan struct{} // if set, a library call that does not return
	deaf     bool          // it takes nothing, but can be stopped
	isClosed bool
}

func (d *dac) play(q *queue) error {
	if d.onStart != nil {
		d.onStart()
	}
	if d.stuck != nil {
		<-d.stuck
	}
	if d.deaf {
		<-q.stopped
	}
	for buffer := make([]byte, 70); ; time.Sleep(70 * time.Millisecond) {
		n := q.read(buffer)
		d.played = append(d.played, buffer[:n]...)
		if n == 0 {
			return nil
		}
	}
}

func (d *dac) close() error {
	d.isClosed = true
	return nil
}

func (d *dac) run(ctx context.Context, source io.Reader) (Report, error) {
	device := &Device{Format: newFormat(standard.NewRate(1000, 1), pcm.U8, 1), Name: "the DAC", driver: d}
	return device.Play(ctx, source, Options{Latency: 250 * time.Millisecond})
}

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(p []byte) (int, error) { return f(p) }

func noise(n int) []byte {
	p := make([]byte, n)
	_, _ = rand.NewChaCha8([32]byte{}).Read(p)
	return p
}

func TestTheQueueIsFullBeforeTheStartAndNoLonger(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		signal := noise(9999)
		source := bytes.NewReader(signal)
		d := &dac{onStart: func() {
			synctest.Wait()
			assert.InDelta(t, 260, len(signal)-source.Len(), 10, "250 ms, and one read of 20 ms")
		}}
		report, err := d.run(t.Context(), source)
		require.NoError(t, err)
		assert.Equal(t, signal, d.played)
		assert.InDelta(t, 9.999, float64(report.Sent), 1e-9)
		assert.Zero(t, report.Underruns)
		assert.True(t, d.isClosed)
	})
}

func TestASourceGetsTheRoomThatItNeeds(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		d, source := new(dac), bytes.NewReader(noise(2000))
		_, err := d.run(t.Context(), readerFunc(func(p []byte) (int, error) {
			if len(p) < 600 {
				return 0, io.ErrShortBuffer
			}
			return source.Read(p)
		}))
		require.NoError(t, err)
		assert.Equal(t, noise(2000), d.played)
	})
}

func TestOnlyAPauseLongerThanTheQueueIsAnUnderrun(t *testing.T) {
	for pause, underruns := range map[time.Duration]int64{200 * ms: 0, 500 * ms: 1, time.Minute: 1} {
		synctest.Test(t, func(t *testing.T) {
			d, signal := new(dac), noise(4000)
			idle := readerFunc(func([]byte) (int, error) {
				time.Sleep(pause)
				return 0, io.EOF
			})
			source := io.MultiReader(bytes.NewReader(signal[:2000]), idle, bytes.NewReader(signal[2000:]))
			report, err := d.run(t.Context(), source)
			require.NoError(t, err, "the device is not to blame")
			assert.Equal(t, underruns, report.Underruns, pause)
			assert.Equal(t, signal, d.played)
		})
	}
}

func TestAFailedSourceClosesTheDevice(t *testing.T) {
	broken := errors.New("broken")
	for _, good := range []int{100, 2000} {
		synctest.Test(t, func(t *testing.T) {
			d := new(dac)
			_, err := d.run(t.Context(), io.MultiReader(bytes.NewReader(noise(good)), iotest.ErrReader(broken)))
			assert.ErrorIs(t, err, broken)
			assert.True(t, d.isClosed)
			assert.Equal(t, good < 250, d.played == nil, "it starts only on a full queue")
		})
	}
}

func TestStoppingDoesNotWaitForTheSource(t *testing.T) {
	for _, before := range []int{0, 500} {
		synctest.Test(t, func(t *testing.T) {
			ctx, cancel := context.WithTimeout(t.Context(), 5*time.Second)
			defer cancel()
			idle, other := io.Pipe()
			d, began := new(dac), time.Now()
			_, err := d.run(ctx, io.MultiReader(bytes.NewReader(noise(before)), idle))
			assert.NoError(t, errors.Join(err, other.Close()))
			assert.Less(t, time.Since(began), 6*time.Second)
			assert.True(t, d.isClosed)
		})
	}
}

func TestASilentDeviceIsAnError(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		d := &dac{deaf: true}
		_, err := d.run(t.Context(), bytes.NewReader(noise(1000)))
		assert.ErrorContains(t, err, "the DAC has taken no samples for 2s")
		assert.True(t, d.isClosed)
	})
}

func TestAStuckLibraryIsLeftWithinASecond(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		d, began := &dac{stuck: make(chan struct{})}, time.Now()
		defer close(d.stuck)
		_, err := d.run(ctx, bytes.NewReader(noise(1000)))
		assert.ErrorContains(t, err, "did not close")
		assert.Less(t, time.Since(began), 2*time.Second)
	})
}

func TestFL2KRatesAreRecoveredExactly(t *testing.T) {
	// What libosmo-fl2k 0.1.1 reports when asked for 7 MHz, 13.5 MHz, NTSC's 4fsc, and PAL's 4fsc and 8fsc.
	for reported, want := range map[uint32]string{
		7777777: "70000000/9", 13500000: "13500000", 14318170: "157500000/11",
		17735845: "940000000/53", 35454539: "390000000/11",
	} {
		assert.Equal(t, want, fl2kRate(reported).String())
	}
	for n := int64(49); n <= 111; n++ {
		for d := int64(2); d <= 63; d++ {
			for _, low := range []int64{0, 16} {
				require.Equal(t, standard.NewRate(10e6*n, d), fl2kRate(uint32(10e6*n/d-low)))
			}
		}
	}
}

func TestAMissingLibraryNamesItsPackage(t *testing.T) {
	files := map[string][]string{"linux": {"libcvbsgen-none.so.0"}}
	err := library{"libnone", fromPackage("libnone0"), files}.load(nil, nil)
	assert.ErrorContains(t, err, "apt install libnone0")
}
