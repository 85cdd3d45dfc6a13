package container

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"

	"github.com/cvbsgen/cvbsgen/internal/file/instrument"
	"github.com/cvbsgen/cvbsgen/internal/setting"
)

// describeInstrument reads the file of an oscilloscope or a simulator, if it is one.
func (r *Reader) describeInstrument(data *bufio.Reader, in Input) error {
	source := instrument.Source{
		Data: data, Hex: Hex.hasExtension(in.Path), Rate: in.Rate, Type: in.Type, Bits: in.Bits, Variable: in.Variable,
	}
	if r.Size >= 0 {
		source.File = io.NewSectionReader(r.file, 0, r.Size)
	}
	found, err := instrument.Open(source)
	if found == nil {
		r.storedAt(0)
		return err
	}
	r.closers = append(r.closers, found)
	r.Format, r.Instrument = &Format{Name: found.Format}, found
	r.Type, r.Channels, r.Complex, r.Rate, r.notes = found.Type, found.Channels, found.Complex, found.Rate, found.Notes
	stride := int64(r.Type.Bytes * r.Channels)
	r.data, r.Size = found.From(0), found.Samples*stride
	r.from = func(offset int64) io.Reader { return found.From(offset / stride) }
	if found.Resampled && !in.Rate.IsZero() {
		return setting.LeaveOut.For(setting.Invalidf("it has a time for each sample, and no rate to overrule"), "rate")
	}
	if found.Metadata == nil {
		return nil
	}
	m := new(Metadata)
	if err := json.Unmarshal(found.Metadata, m); err != nil {
		return fmt.Errorf("its first line is damaged (%w); remove that, and give its rate and type", err)
	}
	if r.Rate = m.SlowRate; r.Rate.IsZero() {
		r.Rate = m.Rate
	}
	return r.adopt(m)
}
