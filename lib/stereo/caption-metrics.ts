// Subtitles are set alike in exports and in the player. These are shares of an eye's shorter side, its height and its width.
export const LETTER_HEIGHT = 1 / 18;
export const BOTTOM_MARGIN = 0.06;
export const WIDEST_LINE = 0.86;
