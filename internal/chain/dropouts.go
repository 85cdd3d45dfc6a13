package chain

import "github.com/cvbsgen/cvbsgen/internal/file/tbc"

// Dropouts lists those that the impairments put in a field.
func (c Config) Dropouts(field int64) (list []tbc.Dropout) {
	raster := c.Standard.Raster
	frame, within := field/int64(len(raster.Fields)), int(field%int64(len(raster.Fields)))
	for line := 1; line <= raster.Lines; line++ {
		if raster.FieldOf(line) != within {
			continue
		}
		if gate := c.Faults.Dropout(raster, frame*int64(raster.Lines)+int64(line-1)); gate.Opens() {
			list = append(list, tbc.Dropout{Line: line, From: gate.From, To: gate.To})
		}
	}
	return list
}
