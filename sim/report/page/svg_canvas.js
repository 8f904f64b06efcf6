// A stand-in for a canvas that keeps what Chart.js draws as SVG shapes and text.

const SVG_NAMESPACE = 'http://www.w3.org/2000/svg';
const RULER = document.createElement('canvas').getContext('2d');

/** It has the part of the 2D context that our charts use, and is its own canvas. */
class SvgCanvas {
  constructor(width, height) {
    Object.assign(this, {width, height, canvas: this, saved: [], path: '', clips: new Map()});
    this.pen = {
      fillStyle: '#000',
      strokeStyle: '#000',
      lineWidth: 1,
      font: '',
      textAlign: 'start',
      textBaseline: 'alphabetic',
      dash: [],
      matrix: new DOMMatrix(),
      clip: undefined,
    };
    for (const name of Object.keys(this.pen).slice(0, 6)) {
      // Like a real context, it ignores a value that is missing.
      Object.defineProperty(this, name, {
        get: () => this.pen[name],
        set: (value) => {
          this.pen[name] = value ?? this.pen[name];
        },
      });
    }
    this.clearRect();
  }

  getContext() {
    return this;
  }
  toString() {
    return `${new XMLSerializer().serializeToString(this.root)}\n`;
  }

  save() {
    this.saved.push({...this.pen});
  }
  restore() {
    this.pen = this.saved.pop() ?? this.pen;
  }
  setLineDash(dash) {
    this.pen.dash = dash;
  }
  translate(x, y) {
    this.pen.matrix = this.pen.matrix.translate(x, y);
  }
  rotate(angle) {
    this.pen.matrix = this.pen.matrix.rotate((angle * 180) / Math.PI);
  }
  setTransform(...matrix) {
    this.pen.matrix = new DOMMatrix(matrix);
  }
  resetTransform() {
    this.pen.matrix = new DOMMatrix();
  }

  /** Chart.js clears only the whole canvas. */
  clearRect() {
    this.root = this.node(undefined, 'svg', {width: this.width});
    this.node(this.root, 'rect', {width: '100%', height: '100%', fill: '#fff'});
    this.setHeight(this.height);
    this.clips.clear();
    this.group = undefined;
  }

  setHeight(height) {
    this.root.setAttribute('height', height);
    this.root.setAttribute('viewBox', `0 0 ${this.width} ${height}`);
  }

  beginPath() {
    this.path = '';
  }
  closePath() {
    if (this.path) this.path += 'Z';
  }
  moveTo(x, y) {
    this.path += `M${this.place(x, y)}`;
  }
  lineTo(x, y) {
    this.path += `${this.path ? 'L' : 'M'}${this.place(x, y)}`;
  }

  rect(x, y, width, height) {
    this.moveTo(x, y);
    this.lineTo(x + width, y);
    this.lineTo(x + width, y + height);
    this.lineTo(x, y + height);
    this.closePath();
  }

  /** Clockwise, and in two halves, since one SVG arc cannot close a circle. */
  arc(x, y, radius, from, to) {
    const at = (angle) => [x + radius * Math.cos(angle), y + radius * Math.sin(angle)];
    const size = SvgCanvas.rounded(radius);
    this.lineTo(...at(from));
    for (const angle of [(from + to) / 2, to]) {
      this.path += `A${size} ${size} 0 0 1 ${this.place(...at(angle))}`;
    }
  }

  clip() {
    if (!this.clips.has(this.path)) {
      const id = `clip${this.clips.size}`;
      this.clips.set(this.path, id);
      this.node(this.node(this.root, 'clipPath', {id}), 'path', {d: this.path});
    }
    this.pen.clip = this.clips.get(this.path);
  }

  fill() {
    this.shape('fill', this.fillStyle, {});
  }

  stroke() {
    const attributes = {fill: 'none', 'stroke-width': this.lineWidth, 'stroke-linejoin': 'round'};
    if (this.pen.dash.length > 0) attributes['stroke-dasharray'] = this.pen.dash.join(' ');
    this.shape('stroke', this.strokeStyle, attributes);
  }

  measureText(text) {
    RULER.font = this.font;
    return RULER.measureText(text);
  }

  fillText(text, x, y) {
    const [, style, size, family] = /^(.*?)([\d.]+)px (.*)$/.exec(this.font);
    // Drawing programs disagree about dominant-baseline, so the text is moved by hand.
    const drop = {top: 0.8, middle: 0.33, bottom: -0.2}[this.textBaseline] ?? 0;
    const {a, b} = this.pen.matrix;
    const angle = SvgCanvas.rounded((Math.atan2(b, a) * 180) / Math.PI);
    const place = this.place(x, y + drop * size);
    this.node(this.layer(), 'text', {
      transform: `translate(${place})${angle ? ` rotate(${angle})` : ''}`,
      'font-family': family,
      'font-size': size,
      'font-weight': style.includes('bold') ? 'bold' : 'normal',
      'text-anchor': {center: 'middle', right: 'end'}[this.textAlign] ?? 'start',
      fill: this.fillStyle,
    }).textContent = String(text).replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, ' ');
  }

  static rounded(value) {
    return Math.round(value * 100) / 100;
  }

  place(x, y) {
    const point = this.pen.matrix.transformPoint({x, y});
    return `${SvgCanvas.rounded(point.x)} ${SvgCanvas.rounded(point.y)}`;
  }

  node(parent, tag, attributes) {
    const node = document.createElementNS(SVG_NAMESPACE, tag);
    for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
    parent?.append(node);
    return node;
  }

  /** The group that takes what is drawn under the present clip. */
  layer() {
    const {clip} = this.pen;
    if (!this.group || this.group.clip !== clip) {
      this.group = {
        clip,
        node: this.node(this.root, 'g', clip ? {'clip-path': `url(#${clip})`} : {}),
      };
    }
    return this.group.node;
  }

  /** SVG 1.1 has no #rrggbbaa, so the opacity goes in an attribute of its own. */
  shape(paint, colour, attributes) {
    if (!this.path || colour === 'transparent') return;
    const [, solid, alpha] = /^(#\w{6})(\w\w)$/.exec(colour) ?? [colour, colour];
    if (alpha) attributes[`${paint}-opacity`] = SvgCanvas.rounded(parseInt(alpha, 16) / 255);
    this.node(this.layer(), 'path', {d: this.path, [paint]: solid, ...attributes});
  }
}
