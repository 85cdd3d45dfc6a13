package main

import (
	"cmp"
	"fmt"
	"math"

	"github.com/cvbsgen/cvbsgen/internal/device"
	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
	"github.com/cvbsgen/cvbsgen/standard"
)

// live is a broadcast that is made as it is played.
type live struct {
	*stream
	recipe recipe
	inputs []string
	kind   pcm.Type   // zero for the device's own
	scale  pcm.Levels // empty for the type's own
}

func (s *stream) newLive(inputs []string) (l *live, err error) {
	l = &live{stream: s, inputs: inputs}
	if s.file.deviceRate != "" {
		return nil, usagef("--device-rate is for a signal that was made earlier.\nGive --rate")
	}
	if l.recipe, err = s.resolve(s.console, inputs); err != nil {
		return nil, err
	}
	if s.sampleType != "" {
		if l.kind, _, err = chooseType(s.sampleType); err != nil {
			return nil, err
		}
	}
	if err := checkRealType(s.sampleType); err != nil && l.recipe.RF.System == nil {
		return nil, err
	}
	if s.levels != "" {
		if l.scale, err = choose("level scale", s.levels, pcm.AllLevels); err != nil {
			return nil, err
		}
	}
	if l.recipe.RF.System != nil && cmp.Or(l.scale, pcm.Full) != pcm.Full {
		return nil, usagef("I/Q has no --levels %s: it always fills the range.\nLeave --levels out", l.scale)
	}
	return l, s.programme.findSources(l.recipe.Standard, inputs)
}

func (l *live) ask(request *device.Request) error {
	r := &l.recipe
	request.Rate, request.Type, request.Channels = r.playRate(), l.kind, r.Channels()
	request.Frequency = r.frequency - r.RF.Offset
	if err := checkCarrier(request.Kind, r.RF.System != nil, r.frequency); err != nil || !r.slow.IsZero() {
		return err
	}
	return checkCard(request.Kind, r.Standard)
}

func (l *live) open(d *device.Device) (*onAir, error) {
	r := &l.recipe
	if err := r.playAt(d.Rate); err != nil {
		return nil, err
	}
	r.patience = d.Slack
	made, err := l.chainFlags.open(l.console, *r, l.inputs)
	if err != nil {
		return nil, err
	}
	l.warnOfFilter(d, radioChannel{Tuning: r.RF, sound: r.Sound != nil, rate: r.Rate, move: "Use"})
	m := r.describe(d.Type, cmp.Or(l.scale, d.Type.DefaultLevels()))
	scales := m.Scales()
	for i := range scales {
		scales[i].CodesPerVolt *= d.Scale.CodesPerVolt / d.Type.FullScale().CodesPerVolt
	}
	packer := pcm.NewPacker(d.Type, m.Levels, scales...)
	return &onAir{
		name: r.Standard.Name, close: made.close, rateFlag: "rate", allows: l.allows,
		read: func(p []byte) (int, error) { return made.ReadPacked(p, packer) },
		report: func(sent standard.Seconds) error {
			made.status.finish()
			if n := packer.Clipped(); n > 0 {
				l.notef("clipped %s beyond the range of --levels %s.", plural(n, "sample"), m.Levels)
			}
			return l.reportLength(made.shown, sent)
		},
	}, nil
}

func (l *live) allows(rate standard.Rate) bool {
	trial := l.recipe
	return trial.slow.IsZero() && trial.playAt(rate) == nil
}

func (l *live) reportLength(shown *programme, sent standard.Seconds) error {
	r := &l.recipe
	if sent == 0 {
		return fmt.Errorf("the input ends before frame %d; give a lower --start-frame, or --loop", r.StartFrame)
	}
	if shown.asked > 0 && shown.ended.Load() || shown.frames < shown.asked {
		frames := sent / r.playRate().Period() * r.Rate.Period() / r.Standard.Raster.FrameRate().Period()
		l.notef("the input ended after %.0f of %d frames; --loop would repeat it.", math.Round(float64(frames)), shown.asked)
	}
	return nil
}
