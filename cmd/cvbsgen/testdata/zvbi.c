// Reads 8-bit composite video at 27 MHz, from 0H of line 1, through libzvbi, and prints
// what it finds: zvbi 625|525 FILE [2.5]. Teletext is shown at Level 1.5, or at 2.5.
#include <libzvbi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static vbi_decoder *decoder;
static int frame;
static vbi_wst_level level = VBI_WST_LEVEL_1p5;

static void print_rows(vbi_page *page) {
	for (int row = 0; row < page->rows; row++) {
		char text[256];
		int n = vbi_print_page_region(page, text, sizeof text, "UTF-8", TRUE, FALSE, 0, row, page->columns, 1);
		while (n > 0 && text[n - 1] == ' ')
			n--;
		if (n > 0)
			printf(" %d|%.*s", row, n, text);
	}
	putchar('\n');
}

static void on_event(vbi_event *event, void *unused) {
	static vbi_page page;
	if (event->type == VBI_EVENT_ASPECT) {
		printf("aspect %d-%d %.2f\n", event->ev.aspect.first_line, event->ev.aspect.last_line, event->ev.aspect.ratio);
	} else if (event->type == VBI_EVENT_CAPTION && vbi_fetch_cc_page(decoder, &page, 1, TRUE)) {
		printf("caption %d", frame);
		print_rows(&page);
	} else if (event->type == VBI_EVENT_TTX_PAGE &&
		   vbi_fetch_vt_page(decoder, &page, event->ev.ttx_page.pgno, event->ev.ttx_page.subno, level, 25, TRUE)) {
		printf("page %x.%x links %x %x %x %x", page.pgno, page.subno, page.nav_link[0].pgno, page.nav_link[1].pgno,
		       page.nav_link[2].pgno, page.nav_link[3].pgno);
		print_rows(&page);
	}
}

int main(int argc, char **argv) {
	enum { OFFSET = 243, WIDTH = 1470, COUNT = 18 };
	int lines = atoi(argv[1]), pal = lines == 625, length = pal ? 1728 : 1716;
	FILE *in = fopen(argv[2], "rb");
	if (argc > 3)
		level = VBI_WST_LEVEL_2p5;

	vbi_raw_decoder raw;
	vbi_raw_decoder_init(&raw);
	raw.scanning = lines, raw.sampling_format = VBI_PIXFMT_YUV420, raw.sampling_rate = 27000000;
	raw.bytes_per_line = WIDTH, raw.offset = OFFSET, raw.synchronous = TRUE;
	raw.start[0] = pal ? 6 : 10, raw.start[1] = pal ? 318 : 272, raw.count[0] = raw.count[1] = COUNT;
	unsigned services = pal ? VBI_SLICED_TELETEXT_B | VBI_SLICED_WSS_625 : VBI_SLICED_CAPTION_525;
	if (!in || vbi_raw_decoder_add_services(&raw, services, 0) != services)
		return 1;
	decoder = vbi_decoder_new();
	vbi_teletext_set_default_region(decoder, 0);
	vbi_event_handler_register(decoder, VBI_EVENT_TTX_PAGE | VBI_EVENT_CAPTION | VBI_EVENT_ASPECT, on_event, NULL);

	static uint8_t signal[625 * 1728], interval[2 * COUNT][WIDTH];
	for (; fread(signal, length, lines, in) == (size_t)lines; frame++) {
		for (int i = 0; i < 2 * COUNT; i++)
			memcpy(interval[i], signal + (raw.start[i / COUNT] + i % COUNT - 1) * length + OFFSET, WIDTH);
		vbi_sliced sliced[2 * COUNT];
		int n = vbi_raw_decode(&raw, interval[0], sliced);
		for (int i = 0; i < n; i++) {
			int bytes = sliced[i].id & VBI_SLICED_TELETEXT_B ? 42 : 2;
			if (sliced[i].id & VBI_SLICED_WSS_625)
				sliced[i].data[1] &= 0x3F; // there are fourteen bits
			printf("line %d ", sliced[i].line);
			for (int j = 0; j < bytes; j++)
				printf("%02x", sliced[i].data[j]);
			putchar('\n');
		}
		vbi_decode(decoder, sliced, n, 1 + frame / (pal ? 25.0 : 29.97));
	}
	return 0;
}
