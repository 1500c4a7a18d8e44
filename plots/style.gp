# The look of sapq's figures. `sapq report` copies this to the head of each figure's script, which then needs
# only its .dat file: restyle a figure by editing its script and running `gnuplot NAME.gp` in that folder.

if (!exists("formats")) formats = "svg pdf png"

# Sizes are in pixels. Labels are literal, so every terminal is `noenhanced`.
terminal_for(format, width, height) = \
    format eq "svg" ? sprintf("set terminal svg size %d,%d noenhanced background '#ffffff' font 'sans-serif,13'", width, height) : \
    format eq "pdf" ? sprintf("set terminal pdfcairo size %fin,%fin noenhanced font 'sans,13'", width / 100., height / 100.) : \
    sprintf("set terminal pngcairo size %d,%d noenhanced font 'sans,13' fontscale 1.1 linewidth 1.5 pointscale 1.5", width * 3 / 2, height * 3 / 2)

title_font = ",15"
note_font = ",11"
thick = 2
thin = 1
point_size = 0.8
bar = 0.38
point_type(variant, open) = word("7 5 9 13 11 15", variant % 6 + 1) - open

set encoding utf8
unset key
set border 3 lc rgb "#555555"
set tics nomirror out scale 0.5 textcolor rgb "#222222"
unset mxtics
unset mytics
set grid lc rgb "#e4e4e4" lt 1 dt 1
set style fill solid noborder
set title offset 0, -0.6
set xlabel offset 0, 0.4
