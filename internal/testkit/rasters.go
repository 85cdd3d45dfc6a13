package testkit

// Textbook240p returns NTSC bars on 262 lines without interlace.
func Textbook240p() Textbook {
	b := TextbookNTSC()
	b.Lines, b.Black, b.Picture, b.NoBurst = 262, 0, [][2]float64{{23, 262.5}}, [][][2]float64{{{1, 9}}}
	b.Equalising, b.Broad = [][2]float64{{1, 3.5}, {7, 9.5}}, [][2]float64{{4, 6.5}}
	return b
}

// Textbook288p returns PAL bars on 312 lines without interlace.
func Textbook288p() Textbook {
	b := TextbookPAL()
	b.Lines, b.Picture, b.NoBurst = 312, [][2]float64{{22, 309.5}}, [][][2]float64{{{1, 6}, {310, 312}}}
	b.Equalising, b.Broad = [][2]float64{{310, 312.5}, {3.5, 5.5}}, [][2]float64{{1, 3}}
	return b
}

// Textbook405 returns the luma of the bars in system A.
func Textbook405() Textbook {
	return Textbook{
		Lines: 405, LineRate: 10125, SyncWidth: 9e-6, BroadWidth: 40e-6, SyncRise: 250e-9,
		PictureStart: 16.8e-6, FrontPorch: 1.66543e-6, BlankingRise: 300e-9, Sync: -0.3, White: 0.7,
		Broad: [][2]float64{{1, 4.5}, {203.5, 207}}, Picture: [][2]float64{{15, 203}, {217.5, 405.5}}, Colours: Bars[:],
	}
}

// Textbook819 returns the same in system E.
func Textbook819() Textbook {
	return Textbook{
		Lines: 819, LineRate: 20475, SyncWidth: 2.5e-6, BroadWidth: 20e-6, SyncRise: 120e-9,
		PictureStart: 8.9e-6, FrontPorch: 0.50005e-6, BlankingRise: 150e-9, Sync: -0.3, Black: 0.05, White: 0.7,
		Broad: [][2]float64{{1, 1}, {410.5, 410.5}}, Picture: [][2]float64{{39, 407}, {448.5, 816.5}}, Colours: Bars[:],
	}
}

// OtherRasters holds those by the names of their standards.
func OtherRasters() map[string]Textbook {
	return map[string]Textbook{
		"ntsc-240p": Textbook240p(), "pal-288p": Textbook288p(), "405": Textbook405(), "819": Textbook819(),
	}
}
