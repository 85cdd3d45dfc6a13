PRAGMA user_version = 1;

CREATE TABLE capture (
  capture_id INTEGER PRIMARY KEY, system TEXT NOT NULL, decoder TEXT NOT NULL,
  git_branch TEXT, git_commit TEXT, capture_notes TEXT, video_sample_rate REAL,
  active_video_start INTEGER, active_video_end INTEGER, field_width INTEGER, field_height INTEGER,
  number_of_sequential_fields INTEGER, colour_burst_start INTEGER, colour_burst_end INTEGER,
  is_mapped INTEGER, is_subcarrier_locked INTEGER, is_widescreen INTEGER,
  white_16b_ire INTEGER, black_16b_ire INTEGER, blanking_16b_ire INTEGER
);

CREATE TABLE field_record (
  capture_id INTEGER NOT NULL, field_id INTEGER NOT NULL,
  is_first_field INTEGER, field_phase_id INTEGER, sync_conf INTEGER, pad INTEGER, median_burst_ire REAL,
  audio_samples INTEGER, decode_faults INTEGER, disk_loc REAL, efm_t_values INTEGER, file_loc INTEGER,
  ac3_symbols INTEGER, ntsc_is_fm_code_data_valid INTEGER, ntsc_fm_code_data INTEGER, ntsc_field_flag INTEGER,
  ntsc_is_video_id_data_valid INTEGER, ntsc_video_id_data INTEGER, ntsc_white_flag INTEGER,
  PRIMARY KEY (capture_id, field_id)
);

CREATE TABLE drop_outs (
  capture_id INTEGER NOT NULL, field_id INTEGER NOT NULL,
  field_line INTEGER NOT NULL, startx INTEGER NOT NULL, endx INTEGER NOT NULL,
  PRIMARY KEY (capture_id, field_id, field_line, startx, endx)
);

-- The tools query the rest, which stay empty.

CREATE TABLE pcm_audio_parameters (
  capture_id INTEGER PRIMARY KEY, bits INTEGER, is_signed INTEGER, is_little_endian INTEGER, sample_rate REAL
);

CREATE TABLE vits_metrics (
  capture_id INTEGER NOT NULL, field_id INTEGER NOT NULL, b_psnr REAL, w_snr REAL,
  PRIMARY KEY (capture_id, field_id)
);

CREATE TABLE vbi (
  capture_id INTEGER NOT NULL, field_id INTEGER NOT NULL, vbi0 INTEGER, vbi1 INTEGER, vbi2 INTEGER,
  PRIMARY KEY (capture_id, field_id)
);

CREATE TABLE vitc (
  capture_id INTEGER NOT NULL, field_id INTEGER NOT NULL,
  vitc0 INTEGER, vitc1 INTEGER, vitc2 INTEGER, vitc3 INTEGER, vitc4 INTEGER, vitc5 INTEGER, vitc6 INTEGER, vitc7 INTEGER,
  PRIMARY KEY (capture_id, field_id)
);

CREATE TABLE closed_caption (
  capture_id INTEGER NOT NULL, field_id INTEGER NOT NULL, data0 INTEGER, data1 INTEGER,
  PRIMARY KEY (capture_id, field_id)
);
