// SPDX-License-Identifier: Apache-2.0
pragma solidity ^0.8.20;

// To make the .abi.json files again, run this in this folder:
//   npx solc@0.8.37 --abi --bin --optimize Typed.sol
//   for n in Shop Items; do f=Typed_sol_$n; echo "{\"abi\": $(cat $f.abi), \"bytecode\": \"0x$(cat $f.bin)\"}" >$n.abi.json; done
//   rm Typed_sol_*

// It has what is hard for generated code: structs in structs, overloads, hashed topics and names that C# has taken.
contract Shop {
    struct Line {
        string item;
        uint16 count;
    }

    struct Order {
        address buyer;
        Line[] lines;
        bytes4[2] tags;
    }

    string public name;

    event Ordered(address indexed buyer, string indexed firstItem, Order order);
    event Closed();

    error TooMany(uint16 asked, uint16 most);
    error Empty();

    constructor(string memory title) {
        name = title;
    }

    function order(Order calldata wanted) external payable returns (uint256 paid, Line memory first) {
        if (wanted.lines.length == 0) revert Empty();
        if (wanted.lines[0].count > 9) revert TooMany(wanted.lines[0].count, 9);
        emit Ordered(wanted.buyer, wanted.lines[0].item, wanted);
        emit Closed();
        return (msg.value, wanted.lines[0]);
    }

    function price() external pure returns (int64) {
        return -1;
    }

    function price(uint256) external pure returns (int64) {
        return -2;
    }

    function price(uint128) external pure returns (int64) {
        return -3;
    }

    function toString(bool class) external pure returns (uint8, uint32, uint64, bool, bytes32, int8, uint24, bytes1) {
        return (1, 2, 3, class, bytes32(uint256(5)), -6, 7, 0x08);
    }
}

// A stand-in for ERC-1155, whose deployer has 100 each of the kinds 1 and 2.
contract Items {
    mapping(address => mapping(uint256 => uint256)) public balanceOf;
    mapping(address => mapping(address => bool)) public isApprovedForAll;

    event TransferSingle(address indexed operator, address indexed from, address indexed to, uint256 id, uint256 value);
    event TransferBatch(address indexed operator, address indexed from, address indexed to, uint256[] ids, uint256[] values);
    event ApprovalForAll(address indexed owner, address indexed operator, bool approved);

    constructor() {
        balanceOf[msg.sender][1] = balanceOf[msg.sender][2] = 100;
    }

    function uri(uint256) external pure returns (string memory) {
        return "ipfs://{id}";
    }

    function balanceOfBatch(address[] calldata owners, uint256[] calldata ids) external view returns (uint256[] memory found) {
        found = new uint256[](ids.length);
        for (uint256 i; i < ids.length; i++) found[i] = balanceOf[owners[i]][ids[i]];
    }

    function setApprovalForAll(address operator, bool approved) external {
        emit ApprovalForAll(msg.sender, operator, isApprovedForAll[msg.sender][operator] = approved);
    }

    function safeTransferFrom(address from, address to, uint256 id, uint256 value, bytes calldata) external {
        move(from, to, id, value);
        emit TransferSingle(msg.sender, from, to, id, value);
    }

    function safeBatchTransferFrom(address from, address to, uint256[] memory ids, uint256[] memory values, bytes memory) external {
        for (uint256 i; i < ids.length; i++) move(from, to, ids[i], values[i]);
        emit TransferBatch(msg.sender, from, to, ids, values);
    }

    function move(address from, address to, uint256 id, uint256 value) private {
        balanceOf[from][id] -= value;
        balanceOf[to][id] += value;
    }
}
