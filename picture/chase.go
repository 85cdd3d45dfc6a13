package picture

import (
	"time"

	"github.com/cvbsgen/cvbsgen/standard"
)

// chaser decides when to leave out frames, so as to stay close behind a live source.
type chaser struct {
	fields int64            // that have been watched
	least  standard.Seconds // that was in hand during them
}

// excess takes how much of a source is in hand beyond a field, and returns how many frames to leave
// out. It goes by the least over half a second, which leaves as much in hand as the source's jitter needs.
func (c *chaser) excess(inHand standard.Seconds, r standard.Raster) int64 {
	const watched, plenty = 0.5, 1.5 // seconds
	if c.fields == 0 || inHand < c.least {
		c.least = inHand
	}
	if c.fields++; standard.Seconds(c.fields)*r.FieldRate().Period() < watched && inHand < plenty {
		return 0
	}
	c.fields = 0
	return max(int64(c.least/r.FrameRate().Period()), 0)
}

// chase leaves out frames of a live input that is being shown late, after a slow start or a stall.
// It never runs much ahead of the clock, so a source that was taken for live in error loses little.
func (p *Playlist) chase(n int64) {
	const headStart, clockError, margin = 1, 1e-3, 0.012 // seconds; a fraction; seconds
	e := p.playing.edge()
	if !e.live {
		return
	}
	p.wasLive = true
	// The next frame is due one period after the newest came, and the device's queue can wait a little for it.
	period, wait := p.raster.FrameRate().Period(), standard.Seconds(0)
	if p.opts.Patience != nil {
		wait = min(seconds(p.opts.Patience()), period) - margin
	}
	reach := e.newest + min(e.age, period) - period + p.fieldPeriod + wait
	if sound, ok := p.playing.sound.reached(e.newest); ok {
		reach = min(reach, sound+wait)
	}
	p.start -= p.chaser.excess(min(reach, e.elapsed*(1+clockError)+headStart)-p.endOf(n-p.start*p.fields), p.raster)
}

// endOf returns when a field of the input that is playing ends, by the input's own time.
func (p *Playlist) endOf(field int64) standard.Seconds {
	return standard.Seconds(field+1)*p.fieldPeriod + p.playing.clip.lead()
}

// awaitSound waits for the sound of a field of a live input, which a multiplex may send after its picture.
func (p *Playlist) awaitSound(field int64) bool {
	const poll = 2 * time.Millisecond
	for late := time.Now().Add(p.opts.Patience()); p.playing.edge().live; time.Sleep(poll) {
		if reached, ok := p.playing.sound.reached(p.playing.edge().newest); !ok || reached >= p.endOf(field) {
			break
		} else if time.Now().After(late) {
			return false
		}
	}
	return true
}
