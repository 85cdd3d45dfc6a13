package picture

import (
	"math"
	"time"

	"github.com/cvbsgen/cvbsgen/internal/video/ffmpeg"
	"github.com/cvbsgen/cvbsgen/standard"
)

// SoundRate is the sample rate of [Playlist.Sound], in hertz.
const SoundRate = 48000

// soundTrack is the sound of the video that is playing.
type soundTrack struct {
	*ffmpeg.Sound
	next    int64
	started bool
}

// Sound fills dst with the sound of the input that Field last showed, in one channel,
// from a time after the start of that field. Calls move forward with the fields.
// Only what ffmpeg reads has sound, and only with Options.Sound.
func (p *Playlist) Sound(dst []float32, from standard.Seconds) error {
	// Within this, a step back into time would be heard, and the error would not.
	const leeway = SoundRate / 500
	if p.playing == nil || p.playing.sound.Sound == nil || p.shown.held {
		clear(dst)
		return nil
	}
	in, track := p.playing, &p.playing.sound
	first := int64(math.Round(float64(standard.Seconds(p.shown.field)*p.fieldPeriod+from+in.clip.lead()) * SoundRate))
	if track.started && max(first-track.next, track.next-first) <= leeway {
		first = track.next
	}
	if in.piped && p.opts.Patience != nil && track.started {
		track.SetDeadline(time.Now().Add(max(p.opts.Patience(), time.Millisecond)))
	}
	track.next, track.started = first+int64(len(dst)), true
	if err := track.ReadAt(dst, first); err != nil && p.opts.Skip {
		p.fail(named(in.name, err), "the rest of it is silent")
		track.stop()
	} else if err != nil {
		return named(in.name, err)
	}
	return nil
}

// reached returns the time up to which the sound has come. ok is false if there is none to wait
// for, as when it is far behind the time of the newest picture.
func (t *soundTrack) reached(newest standard.Seconds) (_ standard.Seconds, ok bool) {
	const farBehind = 1 // second
	if t.Sound == nil {
		return 0, false
	}
	samples, ended := t.Decoded()
	reached := standard.Seconds(samples) / SoundRate
	return reached, !ended && reached > newest-farBehind
}

func (t *soundTrack) stop() {
	if t.Sound != nil {
		_ = t.Close() // it never fails
	}
	*t = soundTrack{}
}
