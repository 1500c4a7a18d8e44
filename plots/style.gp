# The look of sapq's figures. `sapq report` copies this to the head of each figure's script, which then needs
# only its .dat file: restyle a figure by editing its script and running `gnuplot NAME.gp` in that folder.

if (!exists("formats")) formats = "svg pdf png"
wanted(format) = strstrt(formats, format) ? format." " : ""
screen_formats = wanted("svg").wanted("png")
paper_formats = wanted("pdf")

# Sizes are in pixels, from the upper left corner. On paper 134 of them make an inch, so that a figure is 3.33
# inches wide and its text 7 points high. Labels are literal, so every terminal is `noenhanced`.
x(pixels) = pixels / (1. * width)
y(pixels) = 1 - pixels / (1. * height)
terminal_for(format) = \
    format eq "svg" ? sprintf("set terminal svg size %d,%d noenhanced background '#ffffff' font 'sans-serif,13'", width, height) : \
    format eq "pdf" ? sprintf("set terminal pdfcairo size %fin,%fin noenhanced font 'sans,13' fontscale 0.4 linewidth 0.9 pointscale 0.6", width / 134., height / 134.) : \
    sprintf("set terminal pngcairo size %d,%d noenhanced font 'sans,13' fontscale 1.1 linewidth 1.5 pointscale 1.5", width * 3 / 2, height * 3 / 2)

title_font = ",15"
note_font = ",11"
thick = 1.7
thin = 1
hair = 0.6
point_size = 0.9
ring_size = 1.8
ring_colour = "#777777"
hatch_colour = "#333333"
bar = 0.2
marker(shape) = word("7 5 9 13 11 6 4 8 12 10 2 1 3 15", shape + 1) + 0
hatch(shape) = word("0 4 5 1 6 7 2", shape % 7 + 1) + 0

set encoding utf8
set tics textcolor rgb "#222222"
unset mxtics
unset mytics
set style fill solid noborder
set xlabel offset 0, 0.4

panels = "unset key; set border 3 lc rgb '#555555'; set grid lc rgb '#e4e4e4' lt 1 dt 1"

# The legend is the key of an empty plot. A second layer adds the hatching of bars, and its words are unseen.
legend_at(top, rows, layer) = \
    "unset border; unset grid; unset xtics; unset ytics; unset xlabel; unset ylabel; unset logscale; " . \
    "set lmargin at screen 0; set rmargin at screen 1; set tmargin at screen 1; set bmargin at screen 0; " . \
    sprintf("set key at screen x(10), y(%f) left top vertical maxrows %d Left reverse samplen 3 textcolor rgb '%s'", \
            top, rows, layer ? "#ff000000" : "#000000")
