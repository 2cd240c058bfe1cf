import { $, attempt, connect, make, place, redraw, request, showProblem } from './page.js';

const pieces = { k: ['♚', 'king'], q: ['♛', 'queen'], r: ['♜', 'rook'], b: ['♝', 'bishop'], n: ['♞', 'knight'], p: ['♟\ufe0e', 'pawn'] };

const games = new Map();
let shown = place.get(); // The id of the game on the board.
let picked; // The square of the piece that is about to move.

const isOurTurn = game => !game.ending && our.node === (game.moves.length % 2 ? game.black : game.white);
const ourMoves = game => game && isOurTurn(game) ? game.legal_moves : [];

// A call only asks for a change. Games are drawn from what the socket sends, so every open page shows the same.
const call = (method, body, query = '') => attempt(request(`games${query}`, { method, body: JSON.stringify(body) }));

function describe(game) {
  if (!game) return 'Name another node to start a game.';
  if (game.winner) return `${game.winner === our.node ? 'You' : game.id} won by ${game.ending}`;
  if (game.refusal) return `${game.id} would not go on: ${game.refusal}`;
  if (game.ending) return `Drawn by ${game.ending}`;
  if (game.unsent[0]?.NewGame) return `Inviting ${game.id}…`;
  if (isOurTurn(game)) return game.check ? 'Your move: you are in check' : 'Your move';
  return game.unsent.length ? `Sending your move to ${game.id}…` : `Waiting for ${game.id}`;
}

// The squares stay in place between draws, so that the keyboard's focus does too.
const squares = Array.from({ length: 64 }, () => make('button', { onclick: event => choose(event.currentTarget.dataset.square) }));
$('#board').append(...squares);

function drawBoard(game) {
  const [placement, side] = (game?.board ?? '8/8/8/8/8/8/8/8').split(' ');
  const board = placement.replaceAll('/', '').replace(/\d/g, gap => ' '.repeat(gap));
  const last = game?.moves.at(-1)?.match(/\w\d/g) ?? [];
  squares.forEach((button, at) => {
    const index = game?.black === our.node ? 63 - at : at;
    const [file, rank, piece] = ['abcdefgh'[index % 8], 8 - (index >> 3), board[index]];
    const [square, colour] = [file + rank, piece < 'a' ? 'white' : 'black'];
    const [glyph, kind] = pieces[piece.toLowerCase()] ?? [''];
    Object.assign(button, { textContent: glyph, ariaLabel: kind ? `${square}, ${colour} ${kind}` : square, className: colour });
    Object.assign(button.dataset, { square, file, rank });
    button.classList.toggle('dark', (index + rank) % 2 === 1);
    button.classList.toggle('marked', square === picked || last.includes(square));
    button.classList.toggle('target', ourMoves(game).some(move => move.startsWith(picked + square)));
    button.classList.toggle('check', !!game?.check && piece === (side === 'w' ? 'K' : 'k'));
  });
}

function draw() {
  const game = games.get(shown) ?? games.get(shown = [...games.keys()][0]);
  const moves = game?.moves ?? [];
  drawBoard(game);
  $('#status').textContent = describe(game);
  $('#resign').hidden = !game || !!game.ending;
  $('#moves').replaceChildren(...moves.flatMap((move, ply) => ply % 2 ? [] : make('li', { textContent: `${move}\t${moves[ply + 1] ?? ''}` })));
  $('#moves').scrollTop = $('#moves').scrollHeight;
  redraw($('#earlier'), (game?.earlier ?? []).map(old => make('li', {}, `Earlier: ${old.ending ? describe(old) : 'not finished'}`)));
  redraw($('#games'), [...games.values()].map(other => make('button', {
    id: `game-${other.id}`,
    textContent: other.id,
    className: isOurTurn(other) ? 'due' : '',
    ariaPressed: other === game,
    onclick: () => show(other.id),
  })));
}

function show(id) {
  [shown, picked] = [id, undefined];
  place.set(id);
  draw();
}

function choose(square) {
  const [id, legal] = [shown, ourMoves(games.get(shown))];
  const move = picked + square;
  if (legal.includes(move)) {
    call('PUT', { id, move });
  } else if (legal.includes(`${move}q`)) {
    const dialog = Object.assign($('dialog'), { returnValue: '' });
    dialog.onclose = () => dialog.returnValue && call('PUT', { id, move: move + dialog.returnValue });
    dialog.showModal();
  }
  picked = square !== picked && legal.some(other => other.startsWith(square)) ? square : undefined;
  draw();
}

$('#invite').onsubmit = async event => {
  event.preventDefault();
  const { node, side } = event.target.elements;
  const game = await call('POST', { id: node.value.trim(), [side.value]: our.node });
  if (!game) return;
  node.value = '';
  if (!games.has(game.id)) games.set(game.id, game);
  show(game.id);
};

$('#resign').onclick = () => confirm(`Resign against ${shown}?`) && call('DELETE', undefined, `?id=${encodeURIComponent(shown)}`);

drawBoard();
connect({
  onOpen: showProblem,
  onMessage: ({ kind, data }) => {
    if (kind === 'games') games.clear();
    [data].flat().forEach(game => games.set(game.id, game));
    draw();
  },
  onDown: reason => $('#status').textContent = reason,
});
