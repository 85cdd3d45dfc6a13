package cvbsgen

import (
	"cmp"
	"io"

	"github.com/cvbsgen/cvbsgen/internal/device"
	"github.com/cvbsgen/cvbsgen/internal/file/container"
	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
	"github.com/cvbsgen/cvbsgen/internal/setting"
	"github.com/cvbsgen/cvbsgen/standard"
)

// live is a broadcast that is made as it is played.
type live struct {
	*Signal
	format Format
	levels pcm.Levels // empty for the type's own
	packer *pcm.Packer
	asked  recipe // the generator's own belongs to the goroutine that reads
}

func (l *live) ask(request *device.Request) (err error) {
	g := l.generator
	if g.chain != nil {
		return errBegun
	}
	var levelsErr error
	modulated := g.RF.System != nil
	request.Type, _, err = container.ChooseType(l.format.Type)
	l.levels, levelsErr = container.ChooseLevels(l.format.Levels)
	if err := cmp.Or(err, levelsErr, l.format.check("", modulated)); err != nil {
		return err
	}
	l.asked = g.recipe
	request.Rate, request.Channels = cmp.Or(l.format.Slow, g.Rate), g.Channels()
	request.Frequency = g.frequency - g.RF.Offset
	if err := checkCarrier(request.Kind, modulated, g.frequency); err != nil || !l.format.Slow.IsZero() {
		return err
	}
	return checkCard(request.Kind, g.Standard)
}

func (l *live) open(d *device.Device) (io.Reader, string, error) {
	g := l.generator
	_, err := l.guard.Read(func() (int, error) {
		if l.format.Slow.IsZero() {
			g.Rate, l.rate = d.Rate, d.Rate
		}
		if err := g.check(); err != nil {
			return 0, err
		}
		g.slack = d.Slack
		return 0, g.start()
	})
	if err != nil {
		return nil, "", err
	}
	l.warn(radioChannel{Tuning: g.RF, sound: g.Sound != nil, rate: g.Rate, move: setting.UseOffset}.checkFilter(d))
	m := g.metadata(d.Type, cmp.Or(l.levels, d.Type.DefaultLevels()))
	l.format.apply(&m, d.Type)
	scales := m.Scales()
	for i := range scales {
		scales[i].CodesPerVolt *= d.Scale.CodesPerVolt / d.Type.FullScale().CodesPerVolt
	}
	l.levels, l.packer = m.Levels, pcm.NewPacker(d.Type, m.Levels, scales...)
	return l, g.Standard.Name, nil
}

func (l *live) Read(codes []byte) (int, error) { return l.readPacked(codes, l.packer) }

func (l *live) lowerRate(rate standard.Rate) (setting.Remedy, bool) {
	trial := l.asked
	trial.Rate = rate
	return setting.LowerRate, l.format.Slow.IsZero() && trial.check() == nil
}

func (l *live) finish() { l.warn(clipped(l.packer, l.levels)) }
