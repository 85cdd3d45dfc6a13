package ffmpeg

import "math"

// splicer places blocks of sound. Each follows on from the last, as a jump would be
// heard, unless its time stamp is clearly somewhere else.
type splicer struct {
	// An error of slight samples is believed if it lasts, and one of gross samples at once.
	slight, gross int64

	started bool
	next    int64 // where a block would follow on
	end     int64 // of all that has been placed
	astray  int   // blocks in a row with a slight error
}

func newSplicer(rate int) splicer { return splicer{slight: int64(rate / 100), gross: int64(rate / 10)} }

// place leaves out the samples that overlap earlier blocks.
func (s *splicer) place(b stamp, samples []float32) block {
	const lasting = 8 // blocks
	off := max(b.first-s.next, s.next-b.first)
	s.astray++
	if !b.timed || off <= s.slight {
		s.astray = 0
	}
	if b.timed && (!s.started || s.astray > 0 && (b.restart || off > s.gross || s.astray > lasting)) {
		s.next, s.astray = b.first, 0
	}
	overlap := min(max(s.end-s.next, 0), int64(len(samples)))
	placed := block{max(s.next, s.end), samples[overlap:]}
	s.started, s.next, s.end = true, s.next+int64(len(samples)), placed.end()
	return placed
}

// limiter keeps a loud mix of many channels within full scale, by turning it down at
// once and back up slowly. It leaves all other sound exactly as it is.
type limiter struct {
	release float32 // what remains of a peak after one sample
	peak    float32
}

func newLimiter(rate int) limiter {
	const releaseTime = 0.5 // seconds
	return limiter{release: float32(math.Exp(-1 / (releaseTime * float64(rate))))}
}

func (l *limiter) apply(samples []float32) {
	for i, x := range samples {
		l.peak = max(l.peak*l.release, x, -x, 1)
		samples[i] = x / l.peak
	}
}
