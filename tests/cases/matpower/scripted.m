function grid = scripted
%SCRIPTED  The network of comments.m, reached by the kinds of code that case files use.
grid = struct();
grid.version = "2";
grid.baseMVA = 1d2;

[PQ, PV, REF, NONE, BUS_I, BUS_TYPE, PD, QD, GS, BS, BUS_AREA, VM, ...
    VA, BASE_KV] = idx_bus;
[~, ~, BR_R, BR_X, BR_B, RATE_A] = idx_brch;

kva = [0 50000 188750 ...  the last one follows
       87500]';
grid.bus = [(1:4)', [REF; PV; PQ; PV], kva, zeros(4, 6), 230 * ones(4, 1)];
pf = 0.8;
grid.bus(:, QD) = grid.bus(:, PD) * sin(acos(pf));
grid.bus(:, [PD, QD]) = grid.bus(:, [PD, QD]) .* pf / 1e3;
grid.bus(2, [PD GS]) = [30 10];             % a shunt counts as load
grid.bus(end + 1, 1:3) = [9 NONE 25];       % an isolated bus takes its load with it

grid.gen = [
	1	0	0	Inf	-Inf	1	100	1	Inf	0
	2	0	0	0	0	1	100	1	-2^2 + 124	0
	4	0	0	0	0	1	100	1	150	0
	9	0	0	0	0	1	100	1	500	0
];
grid.branch = [
	1	2	0	0.1	0	Inf	0	0	0	0	1
	1	3	0	0.08	0	50	0	0	0	0	1
	1	3	0	0.01	0	900	0	0	0	0	1
	2	3	0	2^-3	0	120	0	0	0	0	1
	3	4	0	0.05	0	120	0	0	0	0	1
	1	4	0	0.2	0	110	0	0	0	0	1
	9	3	0	0.2	0	0	0	0	0	0	1
];
grid.branch(3, :) = [];
grid.branch(grid.branch(:, RATE_A) == 50 & grid.branch(:, 1) ~= 2, RATE_A) = 100;

grid.gencost = [repmat([2 0 0 2], 4, 1), [12 27 41 1]', zeros(4, 1)];
grid.gencost = [grid.gencost; grid.gencost];    % reactive costs

summer = false;
if summer
	for k = 1:size(grid.bus, 1), grid.bus(end, PD) = 0; end
	label = 'the end';
elseif pf > 1
	grid.bus(:, PD) = 0;
else
	grid.bus_name = {'North''s 100%', 'East; ]', "South", 'West', 'Off'}';
end
end
